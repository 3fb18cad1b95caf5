using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>A supernode: the dense matrix in which one subdomain's interior is eliminated.</summary>
/// <param name="Unknowns">One per row: the pivots, then the boundary, each padded to whole tiles with −1.</param>
/// <param name="Pivots">The number of unknowns eliminated here, without padding.</param>
/// <param name="Assembly">Of the elements that enter here.</param>
/// <param name="RowsInParent">Where each boundary row goes in the parent, ascending.</param>
/// <param name="Index">Its place in <see cref="EliminationTree.Fronts"/>.</param>
internal sealed record Front(
    int[] Unknowns, int Pivots, Envelope Envelope, Front[] Children, FrontAssembly Assembly, int[] RowsInParent,
    int Index)
{
    public int PaddedPivots { get; } = Tile.Pad(Pivots);

    /// <summary>The doubles that this front and its descendants need at one time.</summary>
    public int Workspace { get; } = checked(Envelope.Length + Children.Select(c => c.Workspace).DefaultIfEmpty().Max());

    /// <summary>The floating-point operations of eliminating this front and its descendants.</summary>
    public double Flops { get; } = Envelope.EliminationFlops(Tile.Pad(Pivots)) + Children.Sum(child => child.Flops);
}

/// <summary>
/// The ordering and symbolic analysis of an <see cref="ElementSystem"/>, for the multifrontal method (Duff and Reid
/// 1983). It depends on no weight, so every sample and every thread shares one.
/// </summary>
internal sealed class EliminationTree
{
    private readonly List<Front> fronts = [];

    /// <param name="kept">This many unknowns, the first, are not eliminated.</param>
    public EliminationTree(ElementSystem system, int kept = 0)
        : this(system, NestedDissection.Of(system, kept))
    {
    }

    public EliminationTree(ElementSystem system, Subdomain root)
    {
        (System, Kept) = (system, root.Boundary.Length);
        int[] ranks = new int[system.Unknowns];
        int next = 0;
        Rank(root);
        foreach (int unknown in root.Boundary)
            ranks[unknown] = next++;
        if (next != system.Unknowns)
            throw new ArgumentException("An unknown belongs to no element.", nameof(system));
        Root = Analyse(root, [], ranks, rows: new int[system.Unknowns]);
        fronts.RemoveAt(fronts.Count - 1);

        void Rank(Subdomain subdomain)
        {
            Array.ForEach(subdomain.Parts, Rank);
            foreach (int unknown in subdomain.Interior)
                ranks[unknown] = next++;
        }
    }

    public ElementSystem System { get; }

    public int Kept { get; }

    /// <summary>Eliminates nothing; it receives the Schur complement on the kept unknowns.</summary>
    public Front Root { get; }

    /// <summary>All fronts but the root, children before their parent.</summary>
    public IReadOnlyList<Front> Fronts => fronts;

    public double Flops => Root.Flops;

    /// <summary>The doubles that a Cholesky factor takes.</summary>
    public long FactorLength => fronts.Sum(f => (long)f.PaddedPivots * (f.Envelope.Size - f.PaddedPivots / 2));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Front Analyse(Subdomain subdomain, int[] parentUnknowns, int[] ranks, int[] rows)
    {
        // With rows in the order of elimination everywhere, a child's upper triangle lands in its parent's.
        int[] boundary = [.. subdomain.Boundary];
        Array.Sort(Array.ConvertAll(boundary, unknown => ranks[unknown]), boundary);
        int pivots = Tile.Pad(subdomain.Interior.Length);
        int[] unknowns = new int[pivots + Tile.Pad(boundary.Length)];
        Array.Fill(unknowns, -1);
        subdomain.Interior.CopyTo(unknowns, 0);
        boundary.CopyTo(unknowns, pivots);

        int[] rowsInParent = new int[parentUnknowns.Length == 0 ? 0 : boundary.Length];
        for (int i = 0, row = 0; i < rowsInParent.Length; i++)
            rowsInParent[i] = row = Array.IndexOf(parentUnknowns, boundary[i], row);

        var envelope = new Envelope(unknowns.Length);
        for (int row = 0; row < unknowns.Length; row++)
        {
            if (unknowns[row] >= 0)
                rows[unknowns[row]] = row;
        }

        var assembly = new FrontAssembly(System, subdomain.Stacks, rows, envelope);
        Front[] children = Array.ConvertAll(subdomain.Parts, part => Analyse(part, unknowns, ranks, rows));
        fronts.Add(
            new Front(unknowns, subdomain.Interior.Length, envelope, children, assembly, rowsInParent, fronts.Count));
        return fronts[^1];
    }
}
