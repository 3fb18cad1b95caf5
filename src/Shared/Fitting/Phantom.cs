using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>Inclusions laid on a mesh: s = Σ f_k s_k / max(1, Σ f_k), where inclusion k covers f_k of a cell.</summary>
internal sealed class Phantom
{
    private readonly FitMesh mesh;
    private readonly Footprint[] footprints;
    private readonly double[] covered;

    public Phantom(IEnumerable<Inclusion> inclusions, FitMesh mesh)
    {
        this.mesh = mesh;
        footprints = [.. inclusions.Select(inclusion => new Footprint(inclusion, mesh))];
        (covered, Contrasts) = (new double[mesh.Areas.Length], new double[mesh.Areas.Length]);
        Span<double> unused = stackalloc double[Inclusion.ContrastParameters];
        foreach (Footprint footprint in footprints)
        {
            foreach ((int t, double share) in footprint.Shares)
            {
                covered[t] += share;
                Contrasts[t] += share * footprint.Inclusion.ContrastAt(mesh.Centroids[t], unused);
            }
        }

        for (int t = 0; t < covered.Length; t++)
            Contrasts[t] /= Math.Max(1, covered[t]);
    }

    /// <summary>One for each triangle.</summary>
    public double[] Contrasts { get; }

    public IReadOnlyList<Footprint> Footprints => footprints;

    /// <summary>A row for each parameter of each inclusion: the derivative of the packed L.</summary>
    public Matrix Sensitivities(Field field)
    {
        var rows = new Matrix(footprints.Length * Inclusion.Count, field.Difference.Length);
        double[] packed = new double[rows.Columns], slopes = new double[Inclusion.ContrastParameters];
        for (int n = 0; n < footprints.Length; n++)
        {
            (Footprint footprint, int first) = (footprints[n], n * Inclusion.Count);
            var alongOutline = new Matrix(footprint.Points, rows.Columns);
            foreach ((int t, double share) in footprint.Shares)
            {
                field.Sensitivity(t, packed);
                double own = footprint.Inclusion.ContrastAt(mesh.Centroids[t], slopes), all = Math.Max(1, covered[t]);
                for (int k = 0, row = first + Inclusion.OutlineParameters; k < slopes.Length; k++)
                    Vectors.AddScaled(share * slopes[k] / all, packed, rows.Row(row + k));
                if (share < 1)
                    footprint.Spread(t, (all > 1 ? own - Contrasts[t] : own) / all, packed, alongOutline);
            }

            MatrixView target = rows.View[first..(first + Inclusion.OutlineParameters), ..];
            MatrixProduct.Add(1, footprint.SweptAreas().View.Transposed, alongOutline, target);
        }

        return rows;
    }
}
