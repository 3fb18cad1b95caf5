using System.Collections.Concurrent;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>
/// The empty body in linear elements, on a mesh that need not follow any inclusion. It gives L = BᵀK⁻¹B − UᵀB with
/// B = ΔK U: only the anomaly's own field is solved for, so a coarse mesh will do, and the currents enter through U
/// alone. Electrodes short that field where they cover the wall. Safe to share between threads.
/// </summary>
/// <param name="Conductivities">σ₀ of each cell, times its share in the body.</param>
/// <param name="Potentials">U: a column for each current, a row for each node, and zeros for the electrodes.</param>
/// <param name="OnWall">The nodes on the body's wall or beyond it.</param>
internal sealed record Medium(BoundaryProblem Problem, double[] Conductivities, Matrix Potentials, bool[] OnWall)
{
    private readonly ConcurrentBag<SparseCholesky> idle = [];

    public Mesh Mesh => Problem.Mesh;

    public int Dimension => Problem.Basis.Dimension;

    public double[] Measures { get; } = Array.ConvertAll(Problem.Mesh.Cells, Problem.Mesh.Measure);

    public Point[] Centroids { get; } = Array.ConvertAll(Problem.Mesh.Cells, Problem.Mesh.Centroid);

    /// <summary>How far each cell feels an outline: about the side of a regular simplex of its size.</summary>
    public double[] Sides { get; } = [.. Problem.Mesh.Cells.Select(cell => cell.Corners == 3
        ? Math.Sqrt(4 / Math.Sqrt(3) * Problem.Mesh.Measure(cell))
        : Math.Cbrt(6 * Problem.Mesh.Measure(cell)))];

    /// <param name="basis">A column for each combination of the currents.</param>
    public Medium In(Matrix basis) => this with { Potentials = Potentials * basis };

    /// <summary>Each cell's mean of a field on the nodes.</summary>
    public double[] Means(double[] nodal) => Array.ConvertAll(
        Mesh.Cells, t => (nodal[t.A] + nodal[t.B] + nodal[t.C] + (t.Corners == 4 ? nodal[t.D] : 0)) / t.Corners);

    /// <summary>∫ σ₀ ∇U·∇Uᵀ over some cells.</summary>
    public Matrix Energy(Func<int, bool> counts) =>
        Potentials.TransposeTimes(Problem.System.Times(Weights(t => counts(t) ? 1 : 0, wall: 0), Potentials));

    /// <param name="contrasts">One <see cref="BoundedContrast"/> for each cell.</param>
    public Field Solve(double[] contrasts)
    {
        if (!contrasts.AsSpan().ContainsAnyExcept(0))
            return new Field(this, contrasts, Potentials, new double[Packed.Length(Potentials.Columns)]);

        Matrix loads = Problem.System.Times(Weights(t => BoundedContrast.Ratio(contrasts[t]) - 1, 0), Potentials);
        SparseCholesky stiffness = idle.TryTake(out SparseCholesky? spare) ? spare : new SparseCholesky(Problem.Tree);
        Matrix total = Potentials - stiffness.Factor(Weights(t => BoundedContrast.Ratio(contrasts[t]), 1)).Solve(loads);
        idle.Add(stiffness);
        return new Field(this, contrasts, total, Packed.Of(-1 * loads.TransposeTimes(total)));
    }

    /// <param name="wall">The weight of the contacts, and of the tie to the ground.</param>
    private double[] Weights(Func<int, double> ratio, double wall)
    {
        double[] weights = Vectors.Filled(Problem.System.Count, wall);
        for (int t = 0; t < Conductivities.Length; t++)
            weights[t] = Conductivities[t] * ratio(t);
        return weights;
    }
}
