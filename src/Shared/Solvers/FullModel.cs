using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Solvers.Reduction;
using EitCluster.Studies;

namespace EitCluster.Solvers;

/// <summary>The whole mesh, with nothing eliminated beforehand.</summary>
/// <param name="Weights">Of every element, without the anomaly.</param>
/// <param name="AnomalyElements">The pixels' elements.</param>
/// <param name="Cells">For each of those, the cell whose conductivity it has.</param>
/// <param name="Outline">The unknowns where the anomaly meets the background.</param>
/// <param name="Potentials">u₀ on the outline.</param>
internal sealed record FullOperator(
    ElementSystem System, double[] Weights, int[] AnomalyElements, int[] Cells, int[] Outline, Matrix Potentials);

/// <summary>
/// The <c>full</c> solver: L = BᵀK⁻¹B − UᵀB with B = (K − K₀)U, by a sparse Cholesky factorisation of K per sample. U
/// is u₀ on the outline and discretely harmonic inside; interpolating u₀ there would lock at high contrast.
/// </summary>
internal sealed class FullModel : ForwardModel
{
    // Several solves go side by side while each factor holds fewer numbers than this.
    private const double SmallFactor = 2e7;

    private readonly EliminationTree tree;
    private readonly ElementSystem anomaly;
    private readonly Reach reach;
    private readonly Matrix potentials;

    public FullModel(FullOperator full, RandomConductivity conductivity, EliminationTree? tree = null)
        : base(conductivity, full.Potentials.Columns)
    {
        Operator = full;
        this.tree = tree ?? new EliminationTree(full.System);
        (anomaly, int[] nodes) = full.System.Restrict(full.AnomalyElements, first: full.Outline);
        reach = Reach.Of(this.tree, nodes);
        double[] weights = Array.ConvertAll(full.AnomalyElements, element => full.Weights[element]);
        potentials = HarmonicExtension.Of(anomaly, weights, full.Potentials);
    }

    public FullOperator Operator { get; }

    public override SolverKind Kind => SolverKind.Full;

    public override int Unknowns => Operator.System.Unknowns;

    public override double FlopsPerSample =>
        tree.Flops + reach.SweepFlops(tree) * Currents + 2.0 * (reach.Rows + anomaly.Unknowns) * Currents * Currents;

    public static FullModel Of(Discretisation body, RandomConductivity conductivity)
    {
        List<int> elements = [], cells = [];
        foreach ((int q, Expansion pixel) in conductivity.Pixels.Index())
        {
            int[] own = body.Elements(q + 1);
            elements.AddRange(own);
            cells.AddRange(own.Select((_, k) => conductivity.FirstCell(q) + (pixel.Cells > 1 ? k : 0)));
        }

        double[] weights = body.BackgroundWeights();
        return new FullModel(
            new FullOperator(
                body.Problem.System, weights, [.. elements], [.. cells], body.Outline, body.OutlinePotentials),
            conductivity,
            body.Problem.Tree);
    }

    public override IMapSolver CreateMapSolver(CurrentBlock block) => new Solver(this, block);

    public override IPotentialSolver CreatePotentialSolver() => new Solver(this, CurrentBlock.Whole(Currents));

    /// <summary>A lone solve, or a large one, has all cores to itself.</summary>
    public override Matrix[] Maps(params IReadOnlyList<double[]> conductivities) =>
        conductivities.Count > 1 && tree.FactorLength < SmallFactor
            ? base.Maps(conductivities)
            : [.. conductivities.Select(Mapping(new Solver(this, CurrentBlock.Whole(Currents), alone: false)))];

    /// <summary>
    /// The load F = K₀U serves for any extension of U. The harmonic one leaves it on the outline, where it is least.
    /// </summary>
    public ReferenceProblem FactoredAt(double[] conductivities)
    {
        FullOperator full = Operator;
        double[] WeightsOf(int[] elements) => Array.ConvertAll(elements, element => full.Weights[element]);
        int[] outside = [.. Enumerable.Range(0, full.System.Count).Except(full.AnomalyElements)];
        ElementSystem exterior = full.System.Restrict(outside, first: full.Outline).System;
        Matrix extended = HarmonicExtension.Of(exterior, WeightsOf(outside), full.Potentials);
        Matrix[] fluxes =
            [exterior.Times(WeightsOf(outside), extended), anomaly.Times(WeightsOf(full.AnomalyElements), potentials)];

        var loads = new Matrix(reach.Rows, Currents);
        int onOutline = full.Potentials.Values.Length;
        foreach (Matrix flux in fluxes)
            Vectors.AddScaled(1, flux.Values.AsSpan(0, onOutline), loads.Values.AsSpan(0, onOutline));
        double[] weights = [.. full.Weights];
        foreach ((int element, int cell) in full.AnomalyElements.Zip(full.Cells))
            weights[element] = conductivities[cell];
        return new ReferenceProblem(
            conductivities, new SparseCholesky(tree).Factor(weights), reach, loads, anomaly, full.Cells);
    }

    private sealed class Solver(FullModel model, CurrentBlock block, bool alone = true) : IMapSolver, IPotentialSolver
    {
        private readonly SparseCholesky cholesky = new(model.tree, alone);
        private readonly double[] weights = [.. model.Operator.Weights];
        private readonly double[] changes = new double[model.anomaly.Count];
        private readonly Matrix u = block.First == 0 ? model.potentials : model.potentials.Slice(.., block.First..);
        private readonly Matrix b = new(model.reach.Rows, block.Currents - block.First);
        private readonly Matrix map = new(block.Count, block.Currents - block.First);

        public void Solve(ReadOnlySpan<double> conductivities, Span<double> entries)
        {
            Load(conductivities);
            Array.Clear(map.Values);
            AddUpper(-1, u, b.View[..u.Rows, ..]);
            cholesky.Factor(weights).SweepDown(b, model.reach);
            AddUpper(1, b, b);
            for (int i = 0; i < map.Rows; entries = entries[(map.Columns - i++)..])
                map.Row(i)[i..].CopyTo(entries);
        }

        /// <summary>K⁻¹B − U, which is the potential with its sign turned.</summary>
        public Potentials Solve(double[] conductivities)
        {
            Load(conductivities);
            cholesky.Factor(weights).SweepDown(b, model.reach);
            cholesky.SweepUp(b, model.reach);
            Vectors.AddScaled(-1, u.Values, b.Values.AsSpan(0, u.Values.Length));
            return new Potentials(model.anomaly, model.Operator.Cells, b);
        }

        private void Load(ReadOnlySpan<double> conductivities)
        {
            FullOperator full = model.Operator;
            for (int k = 0; k < full.AnomalyElements.Length; k++)
            {
                int element = full.AnomalyElements[k];
                weights[element] = conductivities[full.Cells[k]];
                changes[k] = weights[element] - full.Weights[element];
            }

            Array.Clear(b.Values);
            model.anomaly.AddProduct(changes, u, b);
        }

        /// <summary>Adds factor·XᵀY to the map, but for its lower left quarter, which nobody reads.</summary>
        private void AddUpper(double factor, MatrixView x, MatrixView y)
        {
            int half = map.Rows / (2 * Tile.Stride) * Tile.Stride;
            MatrixProduct.Add(factor, x[.., ..half].Transposed, y[.., ..half], map.View[..half, ..half]);
            MatrixProduct.Add(factor, x[.., ..map.Rows].Transposed, y[.., half..], map.View[.., half..]);
        }
    }
}
