using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>
/// The fit's forward model: L = BᵀK⁻¹B − UᵀB with B = ΔK U. Only the anomaly's own field is solved for, so a coarse
/// mesh will do, and the currents and electrodes enter through U alone. For one thread at a time.
/// </summary>
/// <param name="background">U: √σ₀ times the background potential of each current at each node.</param>
internal sealed class Scattering(FitMesh mesh, Matrix background)
{
    private readonly SparseCholesky stiffness = new(mesh.System);

    public FitMesh Mesh => mesh;

    /// <param name="contrasts">One <see cref="BoundedContrast"/> for each triangle.</param>
    public Field Solve(double[] contrasts)
    {
        double[] weights = new double[mesh.System.Count];
        for (int t = 0; t < contrasts.Length; t++)
            weights[t] = BoundedContrast.Ratio(contrasts[t]) - 1;
        Matrix loads = mesh.System.Times(weights, background);
        for (int e = 0; e < weights.Length; e++)
            weights[e] += 1;
        Matrix potentials = background - stiffness.Factor(weights).Solve(loads);
        return new Field(mesh, contrasts, potentials, Packed.Of(-1 * loads.TransposeTimes(potentials)));
    }
}

/// <summary>The potentials for one image of contrasts, and the packed L that they give.</summary>
internal sealed record Field(FitMesh Mesh, double[] Contrasts, Matrix Potentials, double[] Difference)
{
    /// <summary>∂L/∂s = −(dσ/ds) ∫ ∇uᵢ·∇uⱼ over one triangle, packed.</summary>
    public void Sensitivity(int triangle, Span<double> packed)
    {
        Span<double> x = stackalloc double[Potentials.Columns], y = stackalloc double[Potentials.Columns];
        Gradients(triangle, x, y);
        Packed.Outer(-Mesh.Areas[triangle] * BoundedContrast.Slope(Contrasts[triangle]), x, y, packed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gradients(int triangle, Span<double> x, Span<double> y)
    {
        Simplex t = Mesh.Mesh.Cells[triangle];
        ReadOnlySpan<double> a = Potentials.Row(t.A), b = Potentials.Row(t.B), c = Potentials.Row(t.C);
        (Point towardsB, Point towardsC) = (Mesh.Gradients[3 * triangle + 1], Mesh.Gradients[3 * triangle + 2]);
        for (int i = 0; i < a.Length; i++)
        {
            x[i] = (b[i] - a[i]) * towardsB.X + (c[i] - a[i]) * towardsC.X;
            y[i] = (b[i] - a[i]) * towardsB.Y + (c[i] - a[i]) * towardsC.Y;
        }
    }

    /// <summary>A row for each node: how L changes with the contrast under its hat function.</summary>
    public Matrix NodalSensitivities()
    {
        var rows = new Matrix(Potentials.Rows, Difference.Length);
        double[] packed = new double[Difference.Length];
        for (int t = 0; t < Contrasts.Length; t++)
        {
            Sensitivity(t, packed);
            for (int k = 0; k < 3; k++)
                Vectors.AddScaled(1.0 / 3, packed, rows.Row(Mesh.Mesh.Cells[t][k]));
        }

        return rows;
    }
}
