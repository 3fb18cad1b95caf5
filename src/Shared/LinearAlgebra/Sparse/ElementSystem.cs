using System.Runtime.InteropServices;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>
/// The family of symmetric matrices K(w) = Σ w_e K_e, where each element matrix K_e is dense on a few unknowns. An
/// element may be a triangle or a whole condensed region.
/// </summary>
/// <param name="Starts">
/// Where each element's unknowns begin in <paramref name="Indices"/>, and where the last end.
/// </param>
/// <param name="Values">The element matrices, whole and row by row, one after another.</param>
/// <param name="Centres">One row of coordinates per element, in any dimension. They only guide the ordering.</param>
internal sealed record ElementSystem(int Unknowns, int[] Starts, int[] Indices, double[] Values, Matrix Centres)
{
    private readonly int[] valueStarts = ValueStarts(Starts);

    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> UnknownsOf(int element) => Indices.AsSpan(Starts[element]..Starts[element + 1]);

    public MatrixView MatrixOf(int element)
    {
        int size = Starts[element + 1] - Starts[element];
        return new MatrixView(Values.AsSpan(valueStarts[element], size * size), size, size, size);
    }

    /// <summary>The given elements alone, and for each of the new system's unknowns the old one that it is.</summary>
    /// <param name="first">Old unknowns that are to be numbered first, in this order.</param>
    public (ElementSystem System, int[] Origins) Restrict(IEnumerable<int> elements, ReadOnlySpan<int> first = default)
    {
        var numbering = new Numbering(Unknowns, first);
        var builder = new Builder(Centres.Columns);
        foreach (int element in elements)
            builder.Add(numbering.Of(UnknownsOf(element)), MatrixOf(element).Values, Centres.Row(element));
        return (builder.Build(), numbering.Origins);
    }

    /// <summary>K(w)X.</summary>
    public Matrix Times(ReadOnlySpan<double> weights, Matrix x)
    {
        var y = new Matrix(x.Rows, x.Columns);
        for (int element = 0; element < Count; element++)
        {
            if (weights[element] != 0)
                AddProduct(element, weights[element], x, y);
        }

        return y;
    }

    /// <summary>Y += weight·K_e X. Allocates nothing for an element as small as a triangle.</summary>
    public void AddProduct(int element, double weight, Matrix x, Matrix y)
    {
        ReadOnlySpan<int> unknowns = UnknownsOf(element);
        MatrixView k = MatrixOf(element);
        Matrix? product = unknowns.Length > 8 ? MatrixProduct.Of(k, x.SelectRows(unknowns)) : null;
        for (int i = 0; i < unknowns.Length; i++)
        {
            Span<double> target = y.Row(unknowns[i]);
            if (product is not null)
            {
                Vectors.AddScaled(weight, product.Row(i), target);
                continue;
            }

            for (int j = 0; j < unknowns.Length; j++)
                Vectors.AddScaled(weight * k[i, j], x.Row(unknowns[j]), target);
        }
    }

    private static int[] ValueStarts(int[] starts)
    {
        int[] sums = new int[starts.Length];
        for (int e = 1; e < starts.Length; e++)
            sums[e] = checked(sums[e - 1] + (starts[e] - starts[e - 1]) * (starts[e] - starts[e - 1]));
        return sums;
    }

    internal sealed class Builder(int dimension)
    {
        private readonly List<int> starts = [0];
        private readonly List<int> indices = [];
        private readonly List<double> values = [];
        private readonly List<double> centres = [];

        public void Add(ReadOnlySpan<int> unknowns, ReadOnlySpan<double> matrix, ReadOnlySpan<double> centre)
        {
            indices.AddRange(unknowns);
            starts.Add(indices.Count);
            values.AddRange(matrix);
            centres.AddRange(centre);
        }

        public ElementSystem Build()
        {
            int unknowns = 0;
            foreach (int index in CollectionsMarshal.AsSpan(indices))
                unknowns = Math.Max(unknowns, index + 1);
            var places = new Matrix(starts.Count - 1, dimension, [.. centres]);
            return new ElementSystem(unknowns, [.. starts], [.. indices], [.. values], places);
        }
    }
}
