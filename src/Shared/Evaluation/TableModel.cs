using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Sampling;
using EitCluster.Solvers;

namespace EitCluster.Evaluation;

/// <summary>
/// A model whose samples are the user's own rows of <see cref="Evaluation.Variables"/>. It is its own sequence of
/// points: point i is row i.
/// </summary>
internal sealed record TableModel(ForwardModel Inner, Matrix Rows) : IForwardModel, IPointSequence
{
    public int Currents => Inner.Currents;

    public int Variables => Inner.Variables;

    public double FlopsPerSample => Inner.FlopsPerSample;

    /// <summary>A run draws two samples at least, which a table of one row must serve.</summary>
    public void Draw(long index, Span<double> point) => Rows.Row((int)(index % Rows.Rows)).CopyTo(point);

    public ISampleSolver CreateSolver(CurrentBlock block) =>
        new Solver(new Variables(Inner.Conductivity), Inner.CreateMapSolver(block));

    private sealed class Solver(Variables variables, IMapSolver solver) : ISampleSolver
    {
        private readonly double[] cells = new double[variables.Cells];

        public void Solve(ReadOnlySpan<double> point, Span<double> entries)
        {
            variables.ToCells(point, cells);
            solver.Solve(cells, entries);
        }
    }
}
