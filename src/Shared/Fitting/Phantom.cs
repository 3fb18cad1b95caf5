using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>
/// Inclusions laid on a mesh: s = (1 − h) Σ f_k s_k / max(1, Σ f_k), where inclusion k covers f_k of a cell, and holes
/// take h of it.
/// </summary>
internal sealed class Phantom
{
    // Cells are multiplied a batch at a time, so that their rows stay in the cache, and shared out by the lot.
    private const int Batch = 64, Lot = 8 * Batch;

    private readonly Medium medium;
    private readonly Footprint[] footprints;
    private readonly double[] covered, kept, unholed;

    public Phantom(IReadOnlyList<Inclusion> inclusions, Medium medium)
    {
        this.medium = medium;
        footprints = Dedicated.Map<Inclusion, Footprint>(inclusions, () => each => new Footprint(each, medium));
        int cells = medium.Measures.Length;
        (covered, unholed, kept, Contrasts) =
            (new double[cells], new double[cells], new double[cells], new double[cells]);
        Array.Fill(kept, 1);
        foreach (Footprint footprint in footprints)
        {
            foreach ((int t, double share) in footprint.Shares)
            {
                if (footprint.Inclusion.IsHole)
                    kept[t] = Math.Max(0, kept[t] - share);
                else
                    covered[t] += share;
                unholed[t] += share * footprint.Inclusion.ContrastAt(medium.Centroids[t]);
            }
        }

        for (int t = 0; t < cells; t++)
            Contrasts[t] = kept[t] * (unholed[t] /= Math.Max(1, covered[t]));
    }

    /// <summary>One for each cell.</summary>
    public double[] Contrasts { get; }

    public IReadOnlyList<Footprint> Footprints => footprints;

    /// <summary>A row for each parameter of each inclusion: the derivative of the packed L.</summary>
    public Matrix Sensitivities(Field field)
    {
        (int Owner, (int, double)[] Shares)[] lots =
            [.. footprints.SelectMany((footprint, n) => footprint.Shares.Chunk(Lot).Select(lot => (n, lot)))];
        Matrix[] parts = Dedicated.Map<(int Owner, (int, double)[] Shares), Matrix>(lots, () =>
        {
            var changes = new Matrix(Batch, field.Difference.Length);
            return lot => Sensitivities(field, footprints[lot.Owner], lot.Shares, changes);
        });

        var rows = new Matrix(footprints.Sum(footprint => footprint.Inclusion.Count), field.Difference.Length);
        foreach (((int owner, _), Matrix part) in lots.Zip(parts))
            Vectors.AddScaled(1, part.Values, rows.Values.AsSpan(owner * part.Values.Length, part.Values.Length));
        return rows;
    }

    /// <summary>The chain rule: Σ (∂s/∂p)(∂L/∂s) over some of an inclusion's cells.</summary>
    private Matrix Sensitivities(Field field, Footprint footprint, (int, double)[] shares, Matrix changes)
    {
        Inclusion inclusion = footprint.Inclusion;
        (Matrix sum, Matrix slopes) = (new(inclusion.Count, changes.Columns), new(Batch, inclusion.Count));
        foreach ((int, double)[] batch in shares.Chunk(Batch))
        {
            Array.Clear(slopes.Values);
            foreach ((int i, (int t, double share)) in batch.Index())
            {
                field.Sensitivity(t, changes.Row(i));
                Span<double> ofContrast = slopes.Row(i)[inclusion.OutlineParameters..];
                double own = inclusion.ContrastAt(medium.Centroids[t], ofContrast), all = Math.Max(1, covered[t]);
                Vectors.Scale(kept[t] * share / all, ofContrast);
                double factor = inclusion.IsHole ? -unholed[t] : kept[t] * (all > 1 ? own - unholed[t] : own) / all;
                if (share < 1)
                    footprint.AddSlopes(t, factor, slopes.Row(i)[..inclusion.OutlineParameters]);
            }

            MatrixProduct.Add(1, slopes.View[..batch.Length, ..].Transposed, changes.View[..batch.Length, ..], sum);
        }

        return sum;
    }
}
