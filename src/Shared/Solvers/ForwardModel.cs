using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Studies;

namespace EitCluster.Solvers;

/// <summary>One thread's workspace for the deterministic problem. It allocates nothing per solve.</summary>
internal interface IMapSolver
{
    /// <param name="conductivities">One per cell.</param>
    /// <param name="entries">Receives the entries of L that belong to the solver's block of currents.</param>
    void Solve(ReadOnlySpan<double> conductivities, Span<double> entries);
}

/// <summary>One thread's workspace for the potentials in the anomaly, from which L's derivatives follow.</summary>
internal interface IPotentialSolver
{
    /// <param name="conductivities">One per cell.</param>
    /// <returns>Valid until the next call.</returns>
    Potentials Solve(double[] conductivities);
}

/// <summary>A random conductivity, and a way from each of its values to L = Λ(σ) − Λ(σ₀).</summary>
internal abstract class ForwardModel(RandomConductivity conductivity, int currents) : IForwardModel
{
    public RandomConductivity Conductivity => conductivity;

    public int Currents => currents;

    public int Variables => conductivity.Variables;

    public abstract SolverKind Kind { get; }

    /// <summary>The order of the system that each sample factors.</summary>
    public abstract int Unknowns { get; }

    public abstract double FlopsPerSample { get; }

    public abstract IMapSolver CreateMapSolver(CurrentBlock block);

    public abstract IPotentialSolver CreatePotentialSolver();

    public virtual ISampleSolver CreateSolver(CurrentBlock block)
    {
        var solver = new SampleSolver(conductivity, CreateMapSolver(block));
        return Variables == 0 ? new SolvedOnce(solver) : solver;
    }

    /// <summary>L for each of several conductivities, given cell by cell.</summary>
    public virtual Matrix[] Maps(params IReadOnlyList<double[]> conductivities) =>
        Dedicated.Map(conductivities, () => Mapping(CreateMapSolver(CurrentBlock.Whole(Currents))));

    public Matrix Map(double[] conductivities) => Maps(conductivities)[0];

    protected Func<double[], Matrix> Mapping(IMapSolver solver)
    {
        double[] entries = new double[CurrentBlock.Whole(Currents).Entries];
        return cells =>
        {
            solver.Solve(cells, entries);
            return CurrentBlock.Unpack(Currents, entries);
        };
    }

    private sealed class SampleSolver(RandomConductivity conductivity, IMapSolver solver) : ISampleSolver
    {
        private readonly double[] cells = new double[conductivity.Cells];

        public void Solve(ReadOnlySpan<double> point, Span<double> entries)
        {
            conductivity.Evaluate(point, cells);
            solver.Solve(cells, entries);
        }
    }

    /// <summary>Where nothing is random, every sample is the first.</summary>
    private sealed class SolvedOnce(ISampleSolver solver) : ISampleSolver
    {
        private double[]? first;

        public void Solve(ReadOnlySpan<double> point, Span<double> entries)
        {
            if (first is null)
            {
                solver.Solve(point, entries);
                first = entries.ToArray();
            }

            first.CopyTo(entries);
        }
    }
}
