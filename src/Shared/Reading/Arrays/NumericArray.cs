using EitCluster.LinearAlgebra;

namespace EitCluster.Reading.Arrays;

/// <summary>An array of any rank, in the order that its file holds it.</summary>
/// <param name="Real">The values, or their real parts.</param>
/// <param name="ColumnMajor">The first index runs fastest, as in MATLAB and Fortran.</param>
internal sealed record NumericArray(int[] Shape, NumberList Real, bool ColumnMajor)
{
    /// <summary>Null for a real array.</summary>
    public NumberList? Imaginary { get; init; }

    /// <summary>What the reader dropped or picked, each as a clause that follows the file's name.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The names over a table's columns, if it has one for each.</summary>
    public IReadOnlyList<string> Header { get; init; } = [];

    /// <summary>The same table, if empty rows or columns that were left out are missing values after all.</summary>
    public IReadOnlyList<(int[] Shape, Func<NumericArray> Build)> WithGaps { get; init; } = [];

    /// <summary>A copy of the real parts.</summary>
    public double[] Values => Real.ToArray();

    public string ShapeText => string.Join('×', Shape);

    /// <summary>How far apart neighbours along each axis are stored.</summary>
    public int[] Strides => [.. Shape.Select((_, axis) => Size(ColumnMajor ? Shape[..axis] : Shape[(axis + 1)..]))];

    public double this[int row, int column] => Real[ColumnMajor ? column * Shape[0] + row : row * Shape[1] + column];

    public static NumericArray Of(Matrix matrix) =>
        new([matrix.Rows, matrix.Columns], NumberList.Of(matrix.Values), ColumnMajor: false);

    public static int Size(int[] shape) => shape.Aggregate(1, (product, length) => product * length);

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

    public NumericArray Noting(string note) => this with { Notes = [.. Notes, note] };

    /// <summary>The same values with at least two axes, and no axis of length 1 beyond those.</summary>
    public NumericArray Squeezed()
    {
        int[] axes = Shape.Length == 2 ? Shape : [.. Shape.Where(length => length > 1)];
        return this with { Shape = [.. axes, .. Enumerable.Repeat(1, Math.Max(0, 2 - axes.Length))] };
    }

    /// <summary>The real parts of an array with two axes.</summary>
    public Matrix ToMatrix() =>
        ColumnMajor ? Matrix.Create(Shape[0], Shape[1], (i, j) => this[i, j]) : new Matrix(Shape[0], Shape[1], Values);
}
