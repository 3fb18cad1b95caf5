using System.Runtime.CompilerServices;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>A set of elements, and the unknowns that can be eliminated once they and the parts are assembled.</summary>
internal sealed record Subdomain(int[] Elements, Subdomain[] Parts, int[] Interior, int[] Boundary);

/// <summary>
/// Geometric nested dissection (George 1973): halve the elements again and again, and eliminate each unknown in the
/// smallest subdomain that holds all of its elements. On a planar mesh this factors in O(n^1.5).
/// </summary>
internal sealed class NestedDissection
{
    // Smaller subdomains would fill their tiles mostly with padding. Counted in element unknowns: 48 triangles.
    private const int LeafSize = 144;

    // Below this many elements, trying several cuts costs more than the best one saves.
    private const int CarefulSize = 1500;

    private readonly ElementSystem system;
    private readonly int[] degrees;
    private readonly int[] tally;
    private readonly int[] order;
    private readonly double[] keys;

    private NestedDissection(ElementSystem system, int kept)
    {
        this.system = system;
        degrees = new int[system.Unknowns];
        foreach (int unknown in system.Indices)
            degrees[unknown]++;
        degrees.AsSpan(0, kept).Fill(int.MaxValue);
        tally = new int[system.Unknowns];
        order = [.. Enumerable.Range(0, system.Count)];
        keys = new double[system.Count];
    }

    /// <summary>
    /// A root that eliminates nothing, and whose boundary is the first <paramref name="kept"/> unknowns.
    /// </summary>
    public static Subdomain Of(ElementSystem system, int kept)
    {
        Subdomain whole = new NestedDissection(system, kept).Dissect(0, system.Count).Subdomain;
        return Join([], [whole], [], [.. Enumerable.Range(0, kept)]);
    }

    // A part that eliminates nothing would only be copied into its parent, so the parent assembles it directly.
    private static Subdomain Join(int[] elements, Subdomain[] parts, int[] interior, int[] boundary) => new(
        [.. elements, .. parts.Where(part => part.Interior.Length == 0).SelectMany(part => part.Elements)],
        [.. parts.SelectMany(part => part.Interior.Length == 0 ? part.Parts : [part])],
        interior,
        boundary);

    /// <returns>Also, for each boundary unknown, how many of its elements lie inside.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Subdomain Subdomain, int[] Counts) Dissect(int start, int end)
    {
        List<int> touched = [];
        int[] elements = [];
        Subdomain[] parts = [];
        if (IsLeaf(start, end))
        {
            elements = order[start..end];
            foreach (int element in elements)
            {
                foreach (int unknown in system.UnknownsOf(element))
                    Count(unknown, 1, touched);
            }
        }
        else
        {
            int middle = Bisect(start, end);
            (Subdomain Subdomain, int[] Counts)[] halves = [Dissect(start, middle), Dissect(middle, end)];
            parts = [halves[0].Subdomain, halves[1].Subdomain];
            foreach ((Subdomain half, int[] inHalf) in halves)
            {
                for (int i = 0; i < inHalf.Length; i++)
                    Count(half.Boundary[i], inHalf[i], touched);
            }
        }

        List<int> interior = [], boundary = [], counts = [];
        foreach (int unknown in touched)
        {
            (tally[unknown] == degrees[unknown] ? interior : boundary).Add(unknown);
            if (tally[unknown] != degrees[unknown])
                counts.Add(tally[unknown]);
            tally[unknown] = 0;
        }

        return (Join(elements, parts, [.. interior], [.. boundary]), [.. counts]);
    }

    private void Count(int unknown, int elements, List<int> touched)
    {
        if (tally[unknown] == 0)
            touched.Add(unknown);
        tally[unknown] += elements;
    }

    private bool IsLeaf(int start, int end)
    {
        int size = 0;
        for (int i = start; i < end && size <= LeafSize; i++)
            size += system.UnknownsOf(order[i]).Length;
        return size <= LeafSize || end - start == 1;
    }

    /// <summary>Reorders the elements so that those before the returned place lie on one side of a short cut.</summary>
    private int Bisect(int start, int end)
    {
        int count = end - start, dimension = system.Centres.Columns;
        bool fewAndLarge = count <= 64 && system.UnknownsOf(order[start]).Length > 8;
        if (count < CarefulSize && !fewAndLarge)
        {
            int axis = WidestAxis(start, end);
            return Partition(start, end, (axis, axis, 0), start + count / 2);
        }

        // Cuts across the axes and the diagonals. A few large elements are worth trying every place for.
        IEnumerable<int> middles = fewAndLarge ? Enumerable.Range(start + 1, count - 1) : [start + count / 2];
        var cuts =
            from a in Enumerable.Range(0, dimension)
            from b in Enumerable.Range(a, dimension - a)
            from slope in a == b ? [0] : new[] { 1, -1 }
            from middle in middles
            select (Direction: (a, b, slope), Middle: middle);
        var best = cuts.MinBy(cut =>
            SharedUnknowns(start, Partition(start, end, cut.Direction, cut.Middle), end)
            / ((double)(cut.Middle - start) * (end - cut.Middle)));
        return Partition(start, end, best.Direction, best.Middle);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int WidestAxis(int start, int end)
    {
        (int axis, double extent) = (0, 0);
        for (int a = 0; a < system.Centres.Columns; a++)
        {
            double low = double.PositiveInfinity, high = double.NegativeInfinity;
            foreach (int element in order.AsSpan(start..end))
            {
                double x = system.Centres[element, a];
                (low, high) = (double.MinNative(low, x), double.MaxNative(high, x));
            }

            if (high - low > extent)
                (axis, extent) = (a, high - low);
        }

        return axis;
    }

    /// <summary>Hoare's selection by the key x_A + Slope·x_B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partition(int start, int end, (int A, int B, int Slope) direction, int middle)
    {
        for (int i = start; i < end; i++)
            keys[i] = system.Centres[order[i], direction.A] + direction.Slope * system.Centres[order[i], direction.B];
        for (int low = start, high = end - 1; low < high;)
        {
            double pivot = keys[(low + high) / 2];
            int i = low, j = high;
            while (i <= j)
            {
                while (keys[i] < pivot)
                    i++;
                while (keys[j] > pivot)
                    j--;
                if (i > j)
                    break;
                (keys[i], keys[j], order[i], order[j]) = (keys[j], keys[i], order[j], order[i]);
                (i, j) = (i + 1, j - 1);
            }

            (low, high) = (j < middle ? i : low, middle < i ? j : high);
        }

        return middle;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SharedUnknowns(int start, int middle, int end)
    {
        Mark(start, middle, 1);
        int shared = Mark(middle, end, 0);
        Mark(start, middle, 0);
        return shared;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        int Mark(int from, int to, int mark)
        {
            int marked = 0;
            foreach (int element in order.AsSpan(from..to))
            {
                foreach (int unknown in system.UnknownsOf(element))
                    (marked, tally[unknown]) = (marked + tally[unknown], mark);
            }

            return marked;
        }
    }
}
