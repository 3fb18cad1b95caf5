using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Fitting;

/// <summary>The potentials for one image of contrasts, and the packed L that they give.</summary>
internal sealed record Field(Medium Medium, double[] Contrasts, Matrix Potentials, double[] Difference)
{
    /// <summary>∂L/∂s = −(dσ/ds) ∫ ∇uᵢ·∇uⱼ over one cell, packed.</summary>
    public void Sensitivity(int cell, Span<double> packed)
    {
        Span<double> gradients = stackalloc double[Medium.Dimension * Potentials.Columns];
        Gradients(cell, gradients);
        Packed.Outer(-BoundedContrast.Slope(Contrasts[cell]), gradients, Potentials.Columns, packed);
    }

    /// <summary>G with GᵀG = ∫ σ₀ ∇u·∇uᵀ over a cell: a row for each axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gradients(int cell, Span<double> rows)
    {
        (Simplex t, int n, int d) = (Medium.Mesh.Cells[cell], Potentials.Columns, Medium.Dimension);
        Jacobian dual = Medium.Mesh.Edges(t).Dual;
        double root = Math.Sqrt(Medium.Conductivities[cell] * Medium.Measures[cell]);
        (Point u, Point v, Point w) = (root * dual.U, root * dual.V, d == 3 ? root * dual.W : default);
        ReadOnlySpan<double> a = Potentials.Row(t.A), b = Potentials.Row(t.B), c = Potentials.Row(t.C);
        ReadOnlySpan<double> last = Potentials.Row(t[d]);
        for (int i = 0; i < n; i++)
        {
            Point gradient = (b[i] - a[i]) * u + (c[i] - a[i]) * v + (last[i] - a[i]) * w;
            (rows[i], rows[n + i]) = gradient;
            if (d == 3)
                rows[2 * n + i] = gradient.Z;
        }
    }

    /// <summary>A row for each node: how L changes with the contrast under its hat function.</summary>
    public Matrix NodalSensitivities()
    {
        var rows = new Matrix(Medium.Mesh.Nodes.Length, Difference.Length);
        double[] packed = new double[Difference.Length];
        foreach ((int t, Simplex cell) in Medium.Mesh.Cells.Index())
        {
            Sensitivity(t, packed);
            for (int k = 0; k < cell.Corners; k++)
                Vectors.AddScaled(1.0 / cell.Corners, packed, rows.Row(cell[k]));
        }

        return rows;
    }
}
