using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>The least and the greatest <see cref="BoundedContrast"/> that each node may take.</summary>
internal sealed record Bounds(double[] Lower, double[] Upper)
{
    /// <summary>Anything from plastic to metal inside, and the background on the boundary.</summary>
    public static Bounds Physical(Medium medium)
    {
        // The fit's mesh is too coarse for more: a larger ratio only makes the linearisations swing.
        const double largest = 0.98;
        double[] upper = Array.ConvertAll(medium.OnWall, onWall => onWall ? 0 : largest);
        return new Bounds(Array.ConvertAll(upper, s => -s), upper);
    }

    public Bounds Capped(double lowest, double highest) =>
        new(Array.ConvertAll(Lower, s => Math.Max(s, lowest)), Array.ConvertAll(Upper, s => Math.Min(s, highest)));

    /// <summary>
    /// For an anomaly of one sign, S = ∓L ≥ ∫ |s| ∇u₀·∇u₀ᵀ. So on a cell with Gram matrix G, |s| cannot exceed
    /// β = 1/λ_max((S + δI)⁻¹G).
    /// </summary>
    /// <param name="signal">The factor of S + δI.</param>
    /// <param name="sign">1 for a conductive anomaly, −1 for a resistive one.</param>
    public Bounds Monotone(Field background, DenseCholesky signal, int sign)
    {
        (Mesh mesh, int n, int d) =
            (background.Medium.Mesh, background.Potentials.Columns, background.Medium.Dimension);
        Field whitened = background with { Potentials = signal.Whiten(background.Potentials.Transpose()).Transpose() };

        // A node may lie just outside the anomaly and still carry part of it, so it takes its cells' largest β.
        (double[] beta, double[] gradients, var gram) = (new double[Upper.Length], new double[d * n], new Gram(d));
        foreach ((int t, Simplex cell) in mesh.Cells.Index())
        {
            whitened.Gradients(t, gradients);
            double own = 1 / gram.LargestEigenvalue(gradients);
            for (int k = 0; k < cell.Corners; k++)
                beta[cell[k]] = Math.Max(beta[cell[k]], own);
        }

        return new Bounds(
            [.. Lower.Select((s, i) => sign < 0 ? Math.Max(s, -beta[i]) : 0)],
            [.. Upper.Select((s, i) => sign > 0 ? Math.Min(s, beta[i]) : 0)]);
    }
}
