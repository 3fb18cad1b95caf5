using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>
/// Minimises ½‖Jᵀs − d‖² + weight·TV(s) over nodal values with lower ≤ s ≤ upper, by the alternating direction method
/// of multipliers. Each call starts from the last one's solution, as suits a sequence of linearisations.
/// </summary>
internal sealed class TotalVariation
{
    private const int Iterations = 120;
    private const double OverRelaxation = 1.6;

    // The unknowns are the free nodes. Those on the wall all stand for one more, which stays 0.
    private readonly int[] free;
    private readonly (int A, int B, double Weight)[] edges;
    private readonly double[] boxed, boxDual, jumps, jumpDual;
    private (Matrix Inverse, double[] Pull, double[] Ties, double Penalty, double Weight) posed;

    public TotalVariation(Medium medium)
    {
        Mesh mesh = medium.Mesh;
        free = [.. Enumerable.Range(0, mesh.Nodes.Length).Where(node => !medium.OnWall[node])];
        int Unknown(int node) => medium.OnWall[node] ? free.Length : Array.BinarySearch(free, node);

        // Over all directions, a slope is on average 2/π of the gradient in the plane, and half of it in space.
        double perEdge = (mesh.Dimension == 2 ? Math.PI / 2 : 2) / Edge.Pairs(mesh.Corners).Count;
        edges =
        [
            .. from cell in mesh.Cells
               from edge in Edge.AllOf(cell)
               group mesh.Measure(cell) by edge into around
               let ends = around.Key
               where Unknown(ends.Low) != Unknown(ends.High)
               let length = mesh.Nodes[ends.Low].DistanceTo(mesh.Nodes[ends.High])
               select (Unknown(ends.Low), Unknown(ends.High), perEdge * around.Sum() / length),
        ];
        (boxed, boxDual) = (new double[free.Length], new double[free.Length]);
        (jumps, jumpDual) = (new double[edges.Length], new double[edges.Length]);
    }

    /// <param name="response">J: a row for each node.</param>
    /// <param name="amplitude">The expected size of s, which sets the method's step.</param>
    public void Pose(Matrix response, double[] data, double weight, double amplitude)
    {
        double penalty = 10 * weight * edges.Sum(edge => edge.Weight) / (edges.Length * amplitude);
        response = response.SelectRows(free);
        Matrix system = response.TimesTranspose(response);

        // Nodes that the data see sharply need a firmer tie to their bounds, or they would take long to obey them.
        double[] ties = [.. boxed.Select((_, i) => penalty + 1e-3 * system[i, i])];
        for (int i = 0; i < ties.Length; i++)
            system[i, i] += ties[i];
        foreach ((int a, int b, _) in edges)
        {
            foreach ((int i, int j) in (ReadOnlySpan<(int, int)>)[(a, a), (b, b), (a, b), (b, a)])
            {
                if (Math.Max(i, j) < free.Length)
                    system[i, j] += i == j ? penalty : -penalty;
            }
        }

        posed = (DenseCholesky.Factor(system).Inverse(ties.Length), response.Times(data), ties, penalty, weight);
    }

    public double[] Minimise(Bounds bounds)
    {
        (Matrix inverse, double[] pull, double[] ties, double penalty, double weight) = posed;
        double[] nodal = new double[bounds.Upper.Length];
        for (int iteration = 0; iteration < Iterations; iteration++)
            Project([.. inverse.Times(RightHandSide(pull, ties, penalty).AsSpan(..^1)), 0], weight / penalty, bounds);
        for (int i = 0; i < free.Length; i++)
            nodal[free[i]] = boxed[i];
        return nodal;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] RightHandSide(double[] pull, double[] ties, double penalty)
    {
        double[] sum = new double[pull.Length + 1];
        for (int i = 0; i < pull.Length; i++)
            sum[i] = pull[i] + ties[i] * (boxed[i] - boxDual[i]);
        for (int e = 0; e < edges.Length; e++)
        {
            sum[edges[e].A] += penalty * (jumps[e] - jumpDual[e]);
            sum[edges[e].B] -= penalty * (jumps[e] - jumpDual[e]);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(double[] s, double shrinkage, Bounds bounds)
    {
        for (int i = 0; i < free.Length; i++)
        {
            double value = boxed[i] + OverRelaxation * (s[i] - boxed[i]) + boxDual[i];
            boxed[i] = Math.Clamp(value, bounds.Lower[free[i]], bounds.Upper[free[i]]);
            boxDual[i] = value - boxed[i];
        }

        for (int e = 0; e < edges.Length; e++)
        {
            double value = jumps[e] + OverRelaxation * (s[edges[e].A] - s[edges[e].B] - jumps[e]) + jumpDual[e];
            jumpDual[e] = Math.Clamp(value, -shrinkage * edges[e].Weight, shrinkage * edges[e].Weight);
            jumps[e] = value - jumpDual[e];
        }
    }
}
