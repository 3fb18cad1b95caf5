using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>The least and the greatest <see cref="BoundedContrast"/> that each node may take.</summary>
internal sealed record Bounds(double[] Lower, double[] Upper)
{
    /// <summary>Anything from plastic to metal inside, and the background on the boundary.</summary>
    public static Bounds Physical(Mesh mesh)
    {
        // The fit's mesh is too coarse for more: a larger ratio only makes the linearisations swing.
        const double largest = 0.98;
        double[] upper = Array.ConvertAll(mesh.Nodes, _ => largest);
        foreach (int node in mesh.Boundary())
            upper[node] = 0;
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
        (FitMesh mesh, int currents) = (background.Mesh, background.Potentials.Columns);
        var gradients = new Matrix(2 * mesh.Areas.Length, currents);
        for (int t = 0; t < mesh.Areas.Length; t++)
            background.Gradients(t, gradients.Row(2 * t), gradients.Row(2 * t + 1));
        Matrix whitened = signal.Whiten(gradients.Transpose()).Transpose();

        // A node may lie just outside the anomaly and still carry part of it, so it takes its triangles' largest β.
        double[] beta = new double[Upper.Length];
        for (int t = 0; t < mesh.Areas.Length; t++)
        {
            Span<double> x = whitened.Row(2 * t), y = whitened.Row(2 * t + 1);
            (double xx, double xy, double yy) = (Vectors.Dot(x, x), Vectors.Dot(x, y), Vectors.Dot(y, y));
            double largest = mesh.Areas[t] * ((xx + yy) / 2 + double.Hypot((xx - yy) / 2, xy));
            for (int k = 0; k < 3; k++)
                beta[mesh.Mesh.Cells[t][k]] = Math.Max(beta[mesh.Mesh.Cells[t][k]], 1 / largest);
        }

        return new Bounds(
            [.. Lower.Select((s, i) => sign < 0 ? Math.Max(s, -beta[i]) : 0)],
            [.. Upper.Select((s, i) => sign > 0 ? Math.Min(s, beta[i]) : 0)]);
    }
}
