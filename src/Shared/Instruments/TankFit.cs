using EitCluster.Fitting;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>
/// The fit to a tank, in rounds: the inclusions show how large the errors are, and that sharpens the inclusions. The
/// rounds end when their number stays the same. Then each must prove itself against errors that may grow in its place.
/// </summary>
internal sealed class TankFit
{
    /// <summary>
    /// The log-likelihood that an inclusion must gain over the model's errors, unless it is a large part of the change.
    /// </summary>
    public const double LeastEvidence = 20;

    /// <summary>From this evidence on, no refit of the others is tried.</summary>
    private const double Certain = 200;

    /// <summary>
    /// No error of a model makes this share of the change's power, and more than the rest of its errors together.
    /// </summary>
    private const double Substantial = 0.04;

    private const int Rounds = 3;
    private const int Budget = 150;

    /// <summary>Of more patterns than this, those that reach the interior least are left to the noise.</summary>
    private const int MostCurrents = 32;

    private readonly FitProblem problem;
    private readonly MixedObservation raw;
    private readonly SystematicErrors errors;

    /// <summary>L is proportional to the liquid's resistivity, which at first is taken to be the reference's.</summary>
    private double resistivity = 1;

    public TankFit(ReferenceModel model, MeasurementProtocol protocol)
    {
        (Model, Body) = (model, new EmptyBody(model.Tank.Background));
        var probes = SymmetricEigen.Of(Body.InteriorGram);
        Combinations = probes.Vectors.Slice(.., ..Math.Min(probes.Values.Length, MostCurrents));
        Change = new TankChange(
            protocol, model.Readings, model.Tank.Map, model.Tank.Patterns * Combinations, probes.Values);
        InclusionPrior prior = InclusionPrior.Solid with { Plane = RingPlane() };
        IsHeldInPlane = prior.Plane is not null;
        (problem, raw) = (new FitProblem(Body, Combinations, prior), Change.Observation());
        errors = new SystematicErrors(raw, Change.Estimate, Change.Basis, Change.Map, model.Error);

        BoundedImage image = problem.Image(errors.Allowed(resistivity), Change.Estimate.FrobeniusNorm);
        Explanation found = Search(problem.Starts(image));
        (Explanation best, Evidence) = Proven(found);
        if (best.Inclusions.Length < found.Inclusions.Length)
        {
            // The errors that were wide enough to judge by would blur what is left.
            errors.LearnFrom(Packed.Of(DifferenceOf(best)));
            best = problem.Outlines(errors.Allowed(resistivity), best.Inclusions).Refine(best.Inclusions);
        }

        (Result, Difference) = (problem.Result(errors.Allowed(resistivity), best, image), DifferenceOf(best));
        (Signal, Left) = (Excess(raw.Values), Unexplained(best));
    }

    public ReferenceModel Model { get; }

    public EmptyBody Body { get; }

    /// <summary>Of the tank's currents, in columns: those that L is written in.</summary>
    public Matrix Combinations { get; }

    public TankChange Change { get; }

    /// <summary>Whether the inclusions were held in the plane of a solid's one ring of electrodes.</summary>
    public bool IsHeldInPlane { get; }

    public FitResult Result { get; }

    /// <summary>For each inclusion of the result, the log-likelihood that is lost without it.</summary>
    public double[] Evidence { get; }

    /// <summary>The L that the inclusions give in the liquid as it now is.</summary>
    public Matrix Difference { get; }

    /// <summary>The power of the change beyond drift and noise, in units of the noise's.</summary>
    public double Signal { get; }

    /// <summary>The same for what the inclusions leave of it.</summary>
    public double Left { get; }

    /// <summary>
    /// What the inclusions miss of the values' relative changes, in norm. It compares fits of any model.
    /// </summary>
    public double Miss(MeasurementProtocol protocol)
    {
        (Matrix reference, Matrix change) = (Model.Readings.Reference, protocol.Undriven(Model.Readings.Change));
        Matrix predicted = protocol.Measure((Change.Basis * Difference).TimesTranspose(Change.Basis));
        double[] sizes = protocol.Degrounded(reference, change).Values;
        double typical = sizes.Select(Math.Abs).Median() / 4;
        double Squares(Matrix values) => protocol.Degrounded(values.Plus(1 - resistivity, reference), change).Values
            .Zip(sizes, (value, size) => Math.Pow(value / (Math.Abs(size) + typical), 2)).Where(square => square >= 0)
                .Sum();
        return Math.Sqrt(Squares(change - predicted) / Squares(change));
    }

    private static double Excess(double[] whitened) => Math.Max(0, whitened.SumOfSquares() / whitened.Length - 1);

    /// <summary>Electrodes on one flat face are no ring: the body lies on one side of them.</summary>
    private (Point Normal, double Offset)? RingPlane()
    {
        Point[] places = [.. Model.Tank.Electrodes.Centers(Model.Tank.Background.Domain).Select(Body.Frame.Local)];
        return Body.Domain.Dimension == 3 && Body.Depth(places.Aggregate((a, b) => a + b) / places.Length) > 0.2
            ? TankDoubts.PlaneOf(places)
            : null;
    }

    /// <summary>
    /// An outline that is twisted or pressed to the wall until little is inside takes up errors, and is no object. Nor
    /// is a speck that a solid's cells cannot resolve.
    /// </summary>
    private bool IsSliver(Footprint footprint)
    {
        const double Speck = 0.08;
        int dimension = Body.Domain.Dimension;
        double radius = Inclusion.RadiusOf(footprint.Outline(new Frame(default, 1)).Measure, dimension);
        return radius < 0.35 * footprint.Inclusion.Radius || (dimension == 3 && radius < Speck);
    }

    private double Unexplained(Explanation by) => Excess(raw.Residual(Packed.Of(DifferenceOf(by))));

    private Matrix DifferenceOf(Explanation explanation) =>
        resistivity * Packed.Unpack(explanation.Field.Difference, Combinations.Columns);

    private Explanation Search(IEnumerable<Inclusion[]> starts)
    {
        for (int round = 1, count = -1; ; round++)
        {
            Explanation best = problem.Search(errors.Allowed(resistivity), starts, Budget);
            if (round == Rounds || best.Inclusions.Length == count)
                return best;

            Matrix difference = DifferenceOf(best);
            errors.LearnFrom(Packed.Of(difference));
            (resistivity, starts, count) =
                (Change.ResistivityRatio(difference), [best.Inclusions], best.Inclusions.Length);
        }
    }

    /// <summary>
    /// A false inclusion takes up some error of the model, and the errors then seem small, which makes it seem certain.
    /// So each is left out in turn, with the others and the errors' sizes free to make up for it.
    /// </summary>
    private (Explanation Best, double[] Evidence) Proven(Explanation best)
    {
        SystematicErrors hazy = errors.WithHaze(Haze(), Model.Distance);
        while (best.Inclusions.Length > 0)
        {
            (OutlineFit fit, Inclusion[] all) =
                (problem.Outlines(errors.Allowed(resistivity), best.Inclusions), best.Inclusions);
            Inclusion[][] sets =
                [all, .. all.Select(gone => all.Where(other => !ReferenceEquals(other, gone)).ToArray())];
            (SystematicErrors Errors, double Cost)[] settled = Dedicated.Map<Inclusion[], (SystematicErrors, double)>(
                sets, () => set => Settled(hazy, fit, set));
            double[] evidence = [.. settled.Skip(1).Select(without => without.Cost - settled[0].Cost)];
            foreach ((int k, Footprint footprint) in best.Phantom.Footprints.Index())
                evidence[k] =
                    evidence[k] < evidence.Max() && IsSliver(footprint) ? Math.Min(0, evidence[k]) : evidence[k];

            // A hole is no object, and filling it would make one of the liquid inside. Holes come last.
            evidence = evidence[..all.Count(inclusion => !inclusion.IsHole)];
            int weakest = Array.IndexOf(evidence, evidence.DefaultIfEmpty().Min());
            if (weakest < 0 || evidence[weakest] > Certain)
                return (best, evidence);

            // The others may make up for it by moving further than a linear step foresees.
            SystematicErrors wider = settled[weakest + 1].Errors;
            fit = problem.Outlines(wider.Allowed(resistivity), all);
            Explanation rest = fit.Refine(sets[weakest + 1]);
            (wider, double cost) = Settled(wider, fit, rest.Inclusions);
            evidence[weakest] = Math.Min(evidence[weakest], cost - settled[0].Cost);
            double lost = Unexplained(rest) - Unexplained(best);
            if (evidence[weakest] >= LeastEvidence
                || (lost > Substantial * Excess(raw.Values) && lost > Unexplained(best)))
                return (best, evidence);
            (hazy, best) = (wider, rest);
        }

        return (best, []);
    }

    /// <summary>
    /// The change of L by a Gaussian bump at each site of a lattice, smaller where the data see more.
    /// </summary>
    private Matrix Haze()
    {
        Medium medium = Body.Coarse.In(Combinations);
        (Point[] nodes, double width) = (medium.Mesh.Nodes, medium.Dimension == 2 ? 0.14 : 0.3);
        Point[] sites = [.. nodes.DistinctBy(
            node => (Math.Round(node.X / width), Math.Round(node.Y / width), Math.Round(node.Z / width)))];
        Matrix changes = Matrix.Create(
            sites.Length, nodes.Length, (k, i) => Math.Exp(-(sites[k] - nodes[i]).LengthSquared / (width * width)))
            * medium.Solve(new double[medium.Measures.Length]).NodalSensitivities();
        for (int k = 0; k < changes.Rows; k++)
            Vectors.Scale(Math.Pow(changes.Row(k).SumOfSquares(), -0.25), changes.Row(k));
        return changes;
    }

    private (SystematicErrors Errors, double Cost) Settled(
        SystematicErrors from, OutlineFit fit, Inclusion[] inclusions)
    {
        Explanation at = fit.Evaluate(inclusions);
        (_, double[] gradient, double[] curvature) = fit.Prior.Of(inclusions);
        Matrix? slopes = inclusions.Length > 0 ? resistivity * at.Phantom.Sensitivities(at.Field) : null;
        return from.Settled(Packed.Of(DifferenceOf(at)), slopes, gradient, curvature);
    }
}
