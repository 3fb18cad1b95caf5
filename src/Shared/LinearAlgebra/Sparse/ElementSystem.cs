using System.Buffers;
using System.Runtime.InteropServices;
using EitCluster.LinearAlgebra.Kernels;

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
    [ThreadStatic]
    private static double[]? workspace;

    private readonly int[] valueStarts = ValueStarts(Starts);

    public int Count => Starts.Length - 1;

    /// <summary>
    /// Where each stack begins, and where the last ends. A stack is a run of elements on the same unknowns, such as
    /// the quadrature points of one cell. It is ordered as one element, and summed before it is used.
    /// </summary>
    public int[] Stacks => field ??=
    [
        .. Enumerable.Range(0, Count).Where(e => e == 0 || !UnknownsOf(e).SequenceEqual(UnknownsOf(e - 1))),
        Count,
    ];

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
        int[] chosen = [.. elements];
        var numbering = new Numbering(Unknowns, first);
        var builder = new Builder(Centres.Columns, chosen.Sum(e => valueStarts[e + 1] - valueStarts[e]));
        foreach (int element in chosen)
            builder.Add(numbering.Of(UnknownsOf(element)), MatrixOf(element).Values, Centres.Row(element));
        return (builder.Build(), numbering.Origins);
    }

    /// <summary>K(w)X.</summary>
    public Matrix Times(ReadOnlySpan<double> weights, Matrix x)
    {
        var y = new Matrix(x.Rows, x.Columns);
        double[] copy = [.. weights[..Count]];
        if (2.0 * Values.Length * x.Columns < MatrixProduct.FlopsWorthSharing)
            AddProduct(copy, x, y);
        else
            Dedicated.ForRanges(x.Columns, Tile.Rows, j => AddProduct(copy, x.View[.., j], y.View[.., j]));
        return y;
    }

    /// <summary>Y += K(w)X, on the calling thread. Allocates nothing once that has met the largest element.</summary>
    public void AddProduct(ReadOnlySpan<double> weights, MatrixView x, MatrixView y)
    {
        int[] stacks = Stacks;
        for (int s = 0; s + 1 < stacks.Length; s++)
            AddProduct(stacks[s], weights[stacks[s]..stacks[s + 1]], x, y);
    }

    /// <summary>Likewise, Y += weight·K_e X.</summary>
    public void AddProduct(int element, double weight, Matrix x, Matrix y) => AddProduct(element, [weight], x, y);

    private static Span<double> RowOf(MatrixView a, int row) => a.Values.Slice(row * a.RowStride, a.Columns);

    private void AddProduct(int first, ReadOnlySpan<double> weights, MatrixView x, MatrixView y)
    {
        if (!weights.ContainsAnyExcept(0))
            return;
        ReadOnlySpan<int> unknowns = UnknownsOf(first);
        int size = unknowns.Length, width = Tile.Pad(x.Columns), block = size * width;
        int needed = checked(2 * block + (weights.Length > 1 ? size * size : 0));
        if (workspace is null || workspace.Length < needed)
            workspace = new double[needed];

        MatrixView k = MatrixOf(first);
        if (weights.Length > 1)
        {
            k = new MatrixView(workspace.AsSpan(2 * block, size * size), size, size, size);
            k.Values.Clear();
            for (int e = 0; e < weights.Length; e++)
                Vectors.AddScaled(weights[e], MatrixOf(first + e).Values, k.Values);
        }

        double weight = weights.Length > 1 ? 1 : weights[0];
        if (size <= 4)
        {
            for (int i = 0; i < size; i++)
            {
                for (int j = 0; j < size; j++)
                    Vectors.AddScaled(weight * k[i, j], RowOf(x, unknowns[j]), RowOf(y, unknowns[i]));
            }

            return;
        }

        var gathered = new MatrixView(workspace, size, width, width);
        var product = new MatrixView(workspace.AsSpan(block, block), size, width, width);
        product.Values.Clear();
        for (int i = 0; i < size; i++)
            RowOf(x, unknowns[i]).CopyTo(RowOf(gathered, i));

        // K is symmetric, and its transpose is the quicker to pack.
        MatrixProduct.Add(1, k.Transposed, gathered, product);
        for (int i = 0; i < size; i++)
            Vectors.AddScaled(weight, RowOf(product, i)[..x.Columns], RowOf(y, unknowns[i]));
    }

    private static int[] ValueStarts(int[] starts)
    {
        int[] sums = new int[starts.Length];
        for (int e = 1; e < starts.Length; e++)
            sums[e] = checked(sums[e - 1] + (starts[e] - starts[e - 1]) * (starts[e] - starts[e - 1]));
        return sums;
    }

    /// <param name="entries">How many numbers the element matrices will hold, if known. It saves a copy.</param>
    internal sealed class Builder(int dimension, int entries = 0)
    {
        private readonly List<int> starts = [0];
        private readonly List<int> indices = [];
        private readonly ArrayBufferWriter<double> values = new(Math.Max(1, entries));
        private readonly List<double> centres = [];

        public void Add(ReadOnlySpan<int> unknowns, ReadOnlySpan<double> matrix, ReadOnlySpan<double> centre)
        {
            indices.AddRange(unknowns);
            starts.Add(indices.Count);
            values.Write(matrix);
            centres.AddRange(centre);
        }

        public ElementSystem Build()
        {
            int unknowns = 0;
            foreach (int index in CollectionsMarshal.AsSpan(indices))
                unknowns = Math.Max(unknowns, index + 1);
            var places = new Matrix(starts.Count - 1, dimension, [.. centres]);
            double[] all = values.FreeCapacity == 0 && MemoryMarshal.TryGetArray(values.WrittenMemory, out var whole)
                ? whole.Array!
                : [.. values.WrittenSpan];
            return new ElementSystem(unknowns, [.. starts], [.. indices], all, places);
        }
    }
}
