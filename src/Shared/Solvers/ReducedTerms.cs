using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using EitCluster.Forward;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.Solvers;

/// <summary>
/// Assembles the reduced solver's K = K₀ + Σ σₚKₚ. The pixels' matrices are stored eight entries of each in turn, so
/// that they are read as one stream. It outgrows the second-level cache, so a batch of samples shares one reading.
/// </summary>
internal sealed unsafe class ReducedTerms
{
    /// <summary>Where each eight entries of K lie in the bordered matrix.</summary>
    private readonly int[] places;

    /// <summary>Where the first panel with a load in it starts. All that is read before it belongs to K.</summary>
    private readonly int border;

    private readonly int pixels;
    private readonly AlignedBuffer terms;

    public ReducedTerms(CondensedOperator projected, CurrentBlock block)
    {
        Bordered = new BorderedMatrix(projected, block);
        int shared = Bordered.Pivots / Tile.Stride * Tile.Stride;
        border = Bordered.Envelope.Offset(Bordered.Envelope.FirstRow(shared), shared);
        places =
        [
            .. from j in Enumerable.Range(0, Bordered.Pivots / Tile.Rows)
               from i in Enumerable.Range(0, (j + 1) * Tile.Rows)
               let place = Bordered.Envelope.Offset(i, j * Tile.Rows)
               orderby place
               select place,
        ];
        pixels = projected.Anomaly.Count;
        terms = new AlignedBuffer(checked(Length * pixels));
        double[] term = new double[Bordered.Envelope.Length];
        for (int q = 0; q < pixels; q++)
        {
            Bordered.Write(projected.Anomaly.MatrixOf(q), 0, 0, term);
            for (int k = 0; k < places.Length; k++)
                term.AsSpan(places[k], Tile.Rows).CopyTo(terms.Span[((k * pixels + q) * Tile.Rows)..]);
        }
    }

    public BorderedMatrix Bordered { get; }

    /// <summary>How many numbers one K takes in a batch.</summary>
    public int Length => places.Length * Tile.Rows;

    /// <summary>Fills a sample's bordered matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assemble(ReadOnlySpan<double> conductivities, AlignedBuffer matrix)
    {
        Bordered.Constant.Span[border..].CopyTo(matrix.Span[border..]);
        fixed (double* values = matrix, constant = Bordered.Constant, first = terms)
        {
            double* term = first;
            foreach (int place in places)
            {
                var sum = Vector512.Load(constant + place);
                foreach (double sigma in conductivities)
                    sum = Add(sum, sigma, Next(ref term));
                sum.Store(values + place);
            }
        }
    }

    /// <summary>The K of four samples, one after the other as their conductivities are, with the same bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AssembleBatch(double[] conductivities, AlignedBuffer batch)
    {
        (nint n, nint length) = (pixels, Length);
        fixed (double* start = batch, constant = Bordered.Constant, first = terms, sigmas = conductivities)
        {
            double* term = first, target = start;
            foreach (int place in places)
            {
                Vector512<double> a = Vector512.Load(constant + place), b = a, c = a, d = a;
                for (double* sigma = sigmas; sigma < sigmas + n; sigma++)
                {
                    Vector512<double> next = Next(ref term);
                    (a, b) = (Add(a, sigma[0], next), Add(b, sigma[n], next));
                    (c, d) = (Add(c, sigma[2 * n], next), Add(d, sigma[3 * n], next));
                }

                a.Store(target);
                b.Store(target + length);
                c.Store(target + 2 * length);
                d.Store(target + 3 * length);
                target += Tile.Rows;
            }
        }
    }

    /// <summary>Fills a sample's bordered matrix with its K from a batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(ReadOnlySpan<double> assembled, AlignedBuffer matrix)
    {
        Bordered.Constant.Span[border..].CopyTo(matrix.Span[border..]);
        fixed (double* values = matrix, first = assembled)
        {
            double* source = first;
            foreach (int place in places)
                Next(ref source).Store(values + place);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Add(Vector512<double> sum, double sigma, Vector512<double> term) =>
        Vector512.MultiplyAddEstimate(Vector512.Create(sigma), term, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Next(ref double* stream)
    {
        // Hardware prefetching stops at each page.
        if (Sse.IsSupported)
            Sse.Prefetch0(stream + 32 * Tile.Rows);
        stream += Tile.Rows;
        return Vector512.Load(stream - Tile.Rows);
    }
}
