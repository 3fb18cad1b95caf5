using System.Runtime.CompilerServices;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Solvers;

namespace EitCluster.Evaluation;

/// <summary>One thread's means of finding L and its exact derivatives at a row of <see cref="Variables"/>.</summary>
internal sealed class Evaluator(ForwardModel model)
{
    private readonly Variables variables = new(model.Conductivity);
    private readonly double[] cells = new double[model.Conductivity.Cells];
    private readonly double[] entries = new double[CurrentBlock.Whole(model.Currents).Entries];
    private IMapSolver? maps;
    private IPotentialSolver? potentials;

    /// <param name="map">Receives the whole of L, row by row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> values, Span<double> map)
    {
        int n = model.Currents;
        variables.ToCells(values, cells);
        (maps ??= model.CreateMapSolver(CurrentBlock.Whole(n))).Solve(cells, entries);
        for (int i = 0, next = 0; i < n; i++)
        {
            for (int j = i; j < n; j++)
                map[i * n + j] = map[j * n + i] = entries[next++];
        }
    }

    public double[] Evaluate(ReadOnlySpan<double> values)
    {
        double[] map = new double[model.Currents * model.Currents];
        Evaluate(values, map);
        return map;
    }

    /// <summary>Of Σ weights_ij L_ij, by the values.</summary>
    public double[] Gradient(ReadOnlySpan<double> values, Matrix weights)
    {
        double[] byCells = new double[cells.Length];
        PotentialsAt(values).AddGradient(weights, byCells);
        return variables.Gradient(cells, byCells);
    }

    /// <summary>The rate of L as the values move in a direction.</summary>
    public Matrix Derivative(ReadOnlySpan<double> values, ReadOnlySpan<double> direction) =>
        PotentialsAt(values).Derivative(variables.Rates(cells, direction));

    private Potentials PotentialsAt(ReadOnlySpan<double> values)
    {
        variables.ToCells(values, cells);
        return (potentials ??= model.CreatePotentialSolver()).Solve(cells);
    }
}
