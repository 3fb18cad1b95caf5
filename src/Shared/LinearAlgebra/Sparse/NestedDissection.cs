using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>
/// Stacks of elements, and the unknowns that can be eliminated once they and the parts are assembled.
/// </summary>
internal sealed record Subdomain(int[] Stacks, Subdomain[] Parts, int[] Interior, int[] Boundary);

/// <summary>
/// Nested dissection (George 1973): halve the elements again and again, and eliminate each unknown in the smallest
/// subdomain that holds all of its elements. That factors in O(n^1.5) in the plane, and in O(n²) in space.
/// </summary>
internal sealed class NestedDissection
{
    // Smaller subdomains would fill their tiles mostly with padding. Counted in element unknowns: 48 linear triangles.
    private const int LeafSize = 144;

    private readonly ElementSystem system;
    private readonly int kept;
    private readonly Hypergraph graph;
    private readonly Bisector bisector;
    private readonly int[] tally;

    private NestedDissection(ElementSystem system, int stacks, int kept)
    {
        (this.system, this.kept, graph) = (system, kept, new Hypergraph(system, stacks, kept));
        bisector = new Bisector(graph, system, kept);
        tally = new int[graph.StacksOf.Count];
    }

    /// <summary>
    /// A root that eliminates nothing, and whose boundary is the first <paramref name="kept"/> unknowns.
    /// </summary>
    public static Subdomain Of(ElementSystem system, int kept)
    {
        Subdomain whole = Dissect(system, system.Stacks.Length - 1, kept);
        int[] boundary = [.. Enumerable.Range(0, kept)];
        return whole.Interior.Length == 0 ? whole with { Boundary = boundary }
            : new Subdomain([], [whole], [], boundary);
    }

    /// <summary>
    /// The same with nothing kept, where the last element encloses the others: it lies on the first unknowns, and
    /// would make every front that it entered as large as itself.
    /// </summary>
    public static Subdomain OfEnclosed(ElementSystem system)
    {
        int last = system.Stacks.Length - 2;
        int[] rim = [.. system.UnknownsOf(system.Count - 1)];
        Subdomain inside = Join(last == 0 ? [] : [Dissect(system, last, rim.Length)], rim, []);
        return new Subdomain([], [inside with { Stacks = [.. inside.Stacks, last] }], [], []);
    }

    private static Subdomain Dissect(ElementSystem system, int stacks, int kept) =>
        new NestedDissection(system, stacks, kept).Dissect(0, stacks).Subdomain;

    /// <summary>Takes a part's elements and pivots into its parent wherever one front is cheaper than two.</summary>
    private static Subdomain Join(Subdomain[] parts, int[] interior, int[] boundary)
    {
        var joined = new Subdomain([], [], interior, boundary);
        foreach (Subdomain part in parts.OrderBy(part => part.Interior.Length))
        {
            int own = joined.Interior.Length, added = part.Interior.Length;
            joined =
                Cost(own + added, boundary.Length) <= Cost(own, boundary.Length) + Cost(added, part.Boundary.Length)
                ? new Subdomain(
                    [.. joined.Stacks, .. part.Stacks], [.. joined.Parts, .. part.Parts],
                    [.. part.Interior, .. joined.Interior], boundary)
                : joined with { Parts = [.. joined.Parts, part] };
        }

        return joined;
    }

    /// <summary>
    /// A front's time, in floating-point operations: its elimination; clearing it and adding it to its parent; and the
    /// arithmetic and the copying of a sweep with some forty right-hand sides. Without pivots there is no front.
    /// </summary>
    private static double Cost(int pivots, int boundary)
    {
        (double p, double b) = (Tile.Pad(pivots), Tile.Pad(boundary));
        return pivots == 0 ? 0
            : p * (p * p / 3 + p * b + b * b) + 2 * (p + b) * (p + b) + 10 * b * b + 40 * p * (p + 2 * b)
                + 600 * (p + b);
    }

    /// <returns>Also the nets of the boundary, each with how many of its stacks lie inside.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Subdomain Subdomain, List<(int Net, int Count)> Nets) Dissect(int start, int end)
    {
        List<int> touched = [];
        Subdomain[] parts = [];
        if (IsLeaf(start, end))
        {
            foreach (int stack in bisector.Order.AsSpan(start..end))
            {
                foreach (int net in graph.NetsOf[stack])
                    Count(net, 1, touched);
            }
        }
        else
        {
            int middle = bisector.Bisect(start, end);
            var (left, right) = (Dissect(start, middle), Dissect(middle, end));
            parts = [left.Subdomain, right.Subdomain];
            foreach ((int net, int count) in left.Nets.Concat(right.Nets))
                Count(net, count, touched);
        }

        List<int> interior = [], boundary = [];
        List<(int Net, int Count)> nets = [];
        foreach (int net in touched)
        {
            bool isInside = tally[net] == graph.StacksOf[net].Length && graph.UnknownsOf[net][0] >= kept;
            foreach (int unknown in graph.UnknownsOf[net])
                (isInside ? interior : boundary).Add(unknown);
            if (!isInside)
                nets.Add((net, tally[net]));
            tally[net] = 0;
        }

        return parts.Length == 0
            ? (new Subdomain(bisector.Order[start..end], [], [.. interior], [.. boundary]), nets)
            : (Join(parts, [.. interior], [.. boundary]), nets);
    }

    private void Count(int net, int stacks, List<int> touched)
    {
        if (tally[net] == 0)
            touched.Add(net);
        tally[net] += stacks;
    }

    private bool IsLeaf(int start, int end)
    {
        int size = 0;
        for (int i = start; i < end && size <= LeafSize; i++)
            size += system.UnknownsOf(system.Stacks[bisector.Order[i]]).Length;
        return size <= LeafSize || end - start == 1;
    }
}
