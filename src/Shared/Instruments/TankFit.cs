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
    private const int Rounds = 3;
    private const int Budget = 150;

    /// <summary>Of more patterns than this, those that reach the interior least are left to the noise.</summary>
    private const int MostCurrents = 32;

    private readonly FitProblem problem;
    private readonly MixedObservation raw;
    private readonly SmoothChanges smooth;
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
        smooth = new SmoothChanges(Body, Combinations);
        errors = new SystematicErrors(raw, Change.Estimate, Change.Basis, Change.Map, model.Error, smooth.Uneven);

        BoundedImage image = problem.Image(errors.Allowed(resistivity), Change.Estimate.FrobeniusNorm);
        Explanation found = Search([.. problem.Starts(image)]);
        (Explanation best, double[] evidence) =
            new InclusionProof(problem, errors, resistivity).Of(found, errors.WithHaze(smooth.Haze, model.Distance));
        if (best.Inclusions.Length < found.Inclusions.Length)
        {
            // The errors that were wide enough to judge by would blur what is left.
            errors.LearnFrom(Packed.Of(DifferenceOf(best)));
            best = problem.Outlines(errors.Allowed(resistivity), best.Inclusions).Refine(best.Inclusions);
        }

        FitResult all = problem.Result(errors.Allowed(resistivity), best, image);
        Difference = DifferenceOf(best);
        Films = [.. all.Found.Where((_, k) => IsFilm(best.Inclusions[k]))];
        (Result, Evidence) = (all.Without(Films), [.. evidence.Where((_, k) => !IsFilm(best.Inclusions[k]))]);

        double[] packed = Packed.Of(Difference), drift = errors.Drift(packed, smooth.Haze);
        double Undrifted(double[] whitened) => Excess([.. whitened.Zip(drift, (value, part) => value - part)]);
        (Signal, Left) = (Excess(raw.Values), Undrifted(raw.Residual(packed)));
        LeftShare = Left / Math.Max(Undrifted(raw.Values), double.Epsilon);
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

    /// <summary>The same for what the inclusions leave, beyond drifts at the electrodes and uneven ones too.</summary>
    public double Left { get; }

    /// <summary>That over the power of the change beyond the same drifts.</summary>
    public double LeftShare { get; }

    /// <summary>Layers on the wall that the data need. They are no objects, and are not in the result.</summary>
    public FoundInclusion[] Films { get; }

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

    /// <summary>Whether it lies wholly within one of the image's cells of the wall.</summary>
    private bool IsFilm(Inclusion inclusion) =>
        inclusion.Outline().Places.Append(inclusion.Center).Max(Body.Depth) < (inclusion.Dimension == 2 ? 0.06 : 0.16);

    private Matrix DifferenceOf(Explanation explanation) =>
        resistivity * Packed.Unpack(explanation.Field.Difference, Combinations.Columns);

    private Explanation Search(Inclusion[][] sketched)
    {
        // Where electrodes are missing the image can mislead, so a flat body is also filled one inclusion at a time.
        Inclusion[][][] searches = Body.Domain.Dimension == 2 ? [sketched, [[]]] : [sketched];
        for (int round = 1, count = -1; ; round++)
        {
            MixedObservation data = errors.Allowed(resistivity);
            Explanation best = Dedicated.Map<Inclusion[][], Explanation>(
                    searches, () => starts => problem.Search(data, starts, starts is [[]] ? 2 * Budget : Budget))
                .MinBy(each => each.Cost)!;
            if (round == Rounds || best.Inclusions.Length == count)
                return best;

            Matrix difference = DifferenceOf(best);
            errors.LearnFrom(Packed.Of(difference), best.Inclusions.Length == 0 ? smooth.Haze : null);
            (resistivity, searches, count) =
                (Change.ResistivityRatio(difference), [[best.Inclusions]], best.Inclusions.Length);
        }
    }
}
