using EitCluster.Forward;
using EitCluster.LinearAlgebra;

namespace EitCluster.Tests.Sampling;

/// <summary>A stand-in for a solver, with a known mean: L[i, j] = exp(u₁/(i + 1) + u₂/(j + 1)) for j ≥ i.</summary>
internal sealed record ExponentialModel(int Currents = 3) : IForwardModel
{
    /// <summary>Called with each sample's entries, which it may spoil or hold up.</summary>
    public Action<Span<double>> AfterSolving { get; init; }

    public int Variables => 2;

    public double FlopsPerSample => Currents * Currents;

    public Matrix Mean => Matrix.Create(Currents, Currents, (i, j) => Factor(i) * Factor(j));

    public ISampleSolver CreateSolver(CurrentBlock block) => new Solver(block, AfterSolving);

    private static double Factor(int i) => (i + 1) * (Math.Exp(1.0 / (i + 1)) - 1);

    private sealed class Solver(CurrentBlock block, Action<Span<double>> afterSolving) : ISampleSolver
    {
        public void Solve(ReadOnlySpan<double> point, Span<double> entries)
        {
            for (int i = block.First, next = 0; i < block.End; i++)
            {
                for (int j = i; j < block.Currents; j++)
                    entries[next++] = Math.Exp(point[0] / (i + 1) + point[1] / (j + 1));
            }

            afterSolving?.Invoke(entries);
        }
    }
}
