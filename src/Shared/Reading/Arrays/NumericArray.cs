using EitCluster.LinearAlgebra;

namespace EitCluster.Reading.Arrays;

/// <summary>A real array of any rank, in the order that its file holds it.</summary>
/// <param name="ColumnMajor">The first index runs fastest, as in MATLAB and Fortran.</param>
internal sealed record NumericArray(int[] Shape, double[] Values, bool ColumnMajor)
{
    public string ShapeText => string.Join('×', Shape);

    /// <summary>Checks a shape that a file claims, before anything is allocated for it.</summary>
    public static int[] CheckedShape(IReadOnlyList<long> claimed, string source)
    {
        if (claimed.Any(length => length <= 0))
            throw new InputException($"{source}: the array is empty.");
        if (claimed.Aggregate(1.0, (count, length) => count * length) > Limits.ArrayValues)
            throw TooLarge(source);
        return [.. claimed.Select(length => (int)length)];
    }

    public static InputException TooLarge(string source) =>
        new($"{source}: the array holds more than the limit of {Limits.ArrayValues:N0} numbers.");

    public static InputException Complex(string source) =>
        new($"{source}: the array is complex, and eit works with real conductivities. Save its real part.");

    /// <summary>The same values with at least two axes, and no axis of length 1 beyond those.</summary>
    public NumericArray Squeezed()
    {
        int[] axes = Shape.Length == 2 ? Shape : [.. Shape.Where(length => length > 1)];
        return this with { Shape = [.. axes, .. Enumerable.Repeat(1, Math.Max(0, 2 - axes.Length))] };
    }

    /// <summary>An array with two axes.</summary>
    public Matrix ToMatrix() => (this with { Shape = [.. Shape, 1] }).Pages(axis: 2).Single();

    /// <summary>An array with three axes, as the matrices met along one of them.</summary>
    public IEnumerable<Matrix> Pages(int axis)
    {
        int[] stride = ColumnMajor ? [1, Shape[0], Shape[0] * Shape[1]] : [Shape[1] * Shape[2], Shape[2], 1];
        (int down, int across) = (axis == 0 ? 1 : 0, axis == 2 ? 1 : 2);
        return Enumerable.Range(0, Shape[axis]).Select(page => Matrix.Create(
            Shape[down], Shape[across], (i, j) => Values[page * stride[axis] + i * stride[down] + j * stride[across]]));
    }
}
