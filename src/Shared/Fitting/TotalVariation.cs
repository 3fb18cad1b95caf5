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

    private readonly (int A, int B, double Length)[] edges;
    private readonly double[] boxed, boxDual, jumps, jumpDual;
    private (Matrix Inverse, double[] Pull, double[] Ties, double Penalty, double Weight) posed;

    public TotalVariation(Mesh mesh)
    {
        // Crofton's formula: a curve of length 1 crosses edges whose lengths sum to 4√3/π, whatever its direction.
        int[] twins = mesh.Twins();
        edges = [.. Enumerable.Range(0, twins.Length).Where(side => twins[side] < side)
            .Select(side => (A: mesh.From(side), B: mesh.To(side)))
            .Select(e => (e.A, e.B, mesh.Nodes[e.A].DistanceTo(mesh.Nodes[e.B]) * Math.PI / (4 * Math.Sqrt(3))))];
        (boxed, boxDual) = (new double[mesh.Nodes.Length], new double[mesh.Nodes.Length]);
        (jumps, jumpDual) = (new double[edges.Length], new double[edges.Length]);
    }

    /// <param name="response">J: a row for each node.</param>
    /// <param name="amplitude">The expected size of s, which sets the method's step.</param>
    public void Pose(Matrix response, double[] data, double weight, double amplitude)
    {
        double penalty = 10 * weight * edges.Average(edge => edge.Length) / amplitude;
        Matrix system = response.TimesTranspose(response);

        // Nodes that the data see sharply need a firmer tie to their bounds, or they would take long to obey them.
        double[] ties = [.. boxed.Select((_, i) => penalty + 1e-3 * system[i, i])];
        for (int i = 0; i < ties.Length; i++)
            system[i, i] += ties[i];
        foreach ((int a, int b, _) in edges)
        {
            (system[a, a], system[b, b]) = (system[a, a] + penalty, system[b, b] + penalty);
            (system[a, b], system[b, a]) = (system[a, b] - penalty, system[b, a] - penalty);
        }

        posed = (DenseCholesky.Factor(system).Inverse(ties.Length), response.Times(data), ties, penalty, weight);
    }

    public double[] Minimise(Bounds bounds)
    {
        (Matrix inverse, double[] pull, double[] ties, double penalty, double weight) = posed;
        for (int iteration = 0; iteration < Iterations; iteration++)
            Project(inverse.Times(RightHandSide(pull, ties, penalty)), weight / penalty, bounds);
        return [.. boxed];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] RightHandSide(double[] pull, double[] ties, double penalty)
    {
        double[] sum = new double[pull.Length];
        for (int i = 0; i < sum.Length; i++)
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
        for (int i = 0; i < s.Length; i++)
        {
            double value = boxed[i] + OverRelaxation * (s[i] - boxed[i]) + boxDual[i];
            boxed[i] = Math.Clamp(value, bounds.Lower[i], bounds.Upper[i]);
            boxDual[i] = value - boxed[i];
        }

        for (int e = 0; e < edges.Length; e++)
        {
            double value = jumps[e] + OverRelaxation * (s[edges[e].A] - s[edges[e].B] - jumps[e]) + jumpDual[e];
            jumpDual[e] = Math.Clamp(value, -shrinkage * edges[e].Length, shrinkage * edges[e].Length);
            jumps[e] = value - jumpDual[e];
        }
    }
}
