using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>A tank's measurements, checked, calibrated and fitted.</summary>
internal sealed class TankData
{
    /// <summary>A likelier model of the reference gives way only to one whose fit misses this much less.</summary>
    private const double Better = 0.75;

    private readonly Remarks warnings = [];
    private readonly MeasurementProtocol protocol;
    private readonly EmptyTank tank;
    private readonly TankFit fit;

    private TankData(Measurements measurements, Action<string> begin)
    {
        protocol = ProtocolCheck.Read(measurements, warnings);
        begin("meshing");
        var nominal = EmptyTank.Nominal(measurements.Body);
        begin("checking the frames");
        var checkedReadings = Readings.Of(measurements, new NominalTank(protocol, nominal.Map), warnings);
        begin("fitting the reference");
        List<ReferenceModel> models = ReferenceModel.Of(nominal, protocol, checkedReadings);
        begin("fitting the inclusions");
        fit = models.Take(nominal.Mesh.Dimension == 2 ? models.Count : 1).Select(model => new TankFit(model, protocol))
            .Aggregate((likelier, other) => other.Miss(protocol) < Better * likelier.Miss(protocol) ? other : likelier);

        (tank, Readings, TankChange change) = (fit.Model.Tank, fit.Model.Readings, fit.Change);
        ValuesMissing = Readings.Change.Values.Count(double.IsNaN);
        ReferenceResidual = tank.Residual(protocol, checkedReadings.Reference);
        ReciprocityError =
            CoveredCurrents.ReciprocityError(protocol, checkedReadings.Reference, protocol.Measure(tank.Map));
        NoiseSource = Readings.Variances is not null ? "scatter" : change.NoiseIsEstimated ? "reciprocity" : "assumed";
        ConductivityDrift = 1 / change.ResistivityRatio(fit.Difference) - 1;
        FramesVary = TankDoubts.Vary(Readings, new NominalTank(protocol, tank.Map));

        Matrix covered = CoveredCurrents.Within(change.Basis, CoveredCurrents.Of(protocol, Readings.Change));
        Matrix currents = covered.Columns > 0 ? covered : change.Basis, inBasis = change.Basis.TransposeTimes(currents);
        Background = tank.Driven(currents);
        (Unexplained, Noise) = change.Unexplained(fit.Difference, inBasis);
        Difference = inBasis.TransposeTimes(fit.Difference * inBasis) + Unexplained;
        foreach (string doubt in Doubts(measurements, covered.Columns).OfType<string>())
            warnings.Add(doubt);
    }

    /// <summary>Why the inclusions do not tell what changed; null if they do. It comes before all warnings.</summary>
    public string? Verdict => TankDoubts.Verdict(fit);

    public IReadOnlyList<string> Warnings => [.. warnings];

    public Electrodes Electrodes => tank.Electrodes;

    public double Conductivity => tank.Conductivity;

    /// <summary>The relative change of the liquid's conductivity between the reference and the frames.</summary>
    public double ConductivityDrift { get; }

    public IReadOnlyList<double> ContactImpedances => tank.Contacts;

    /// <summary>The share of the reference, in norm, that the electrode model with a uniform liquid misses.</summary>
    public double ReferenceResidual { get; }

    public double ReciprocityError { get; }

    public Readings Readings { get; }

    public int Frames => Readings.Frames;

    /// <summary>Whether they differ among themselves by more than noise.</summary>
    public bool FramesVary { get; }

    /// <summary>How the reference was accounted for: see <see cref="ReferenceModel.Kind"/>.</summary>
    public string ReferenceKind => fit.Model.Kind;

    /// <summary>
    /// Each background's conductivity over the liquid's, as given or as fitted; NaN if others hide it.
    /// </summary>
    public IEnumerable<(string Name, double Ratio)> Backgrounds => tank.Plan.Body.Backgrounds.Select((known, k) =>
        (known.Name, tank.Ratios.Where((_, t) => tank.Plan.Layers[t] == k + 1).Median()));

    /// <summary>The deviation of one averaged reading, over the root mean square of the readings.</summary>
    public double ReadingNoise => fit.Change.ReadingNoise;

    public int ValuesUsed => Readings.Change.Values.Length - ValuesMissing;

    public int ValuesMissing { get; }

    /// <summary>The empty tank, driven with the currents that were both injected and measured.</summary>
    public IBackground Background { get; }

    /// <summary>L between those currents. The fit serves only to tell the drifts, and to fill gaps.</summary>
    public Matrix Difference { get; }

    /// <summary>The part of <see cref="Difference"/> that the inclusions miss: its systematic error.</summary>
    public Matrix Unexplained { get; }

    /// <summary>The random error of one entry of <see cref="Difference"/> before symmetrising.</summary>
    public double Noise { get; }

    /// <summary><c>scatter</c>, <c>reciprocity</c>, or <c>assumed</c> if the data have neither.</summary>
    public string NoiseSource { get; }

    /// <exception cref="InputException">The arrays do not describe this tank.</exception>
    /// <param name="begin">Hears the name of each stage as it starts.</param>
    public static TankData Prepare(Measurements measurements, Action<string>? begin = null) =>
        new(measurements, begin ?? (_ => { }));

    /// <summary>The fit to every value.</summary>
    public FitResult Fit() => fit.Result;

    /// <summary>The log-likelihood that is lost without the inclusion of a sign that is nearest to a point.</summary>
    public double EvidenceAt(Point point, bool conducts) => fit.Result.Found.Zip(fit.Evidence)
        .Where(each => each.First.Ratio >= 1 == conducts)
        .MinBy(each => each.First.Contains(point) ? 0 : each.First.Outline.Centroid.DistanceTo(point)).Second;

    /// <summary>The mean frame's image that assumes no shape.</summary>
    public Image<double> Linearised(ImageGrid grid)
    {
        float[] cells = new float[grid.Count];
        new ChangeImager(fit, fit.Change, [Readings.Change], grid).Image(Readings.Change, cells);
        return new Image<double>(grid, Array.ConvertAll(cells, cell => (double)cell));
    }

    /// <summary>
    /// For single frames, whose noise is what breaks reciprocity in one that has changed more than most.
    /// </summary>
    public ChangeImager SeriesImager(ImageGrid grid)
    {
        Matrix[] samples = [.. FrameStack.Spread(Readings.Recording.Count, 24).Select(Readings.ChangeOf)];
        Matrix[] ranked =
            [.. samples.OrderBy(sample => sample.Values.Where(double.IsFinite).Sum(value => value * value))];
        Matrix? scatter = FramesVary || Readings.Variances is null ? null : Frames * Readings.Variances;
        Matrix one = ranked[3 * ranked.Length / 4];
        return new ChangeImager(
            fit, fit.Change.With(Readings with { Change = one, Variances = scatter }), samples, grid);
    }

    private IEnumerable<string?> Doubts(Measurements measurements, int covered)
    {
        yield return fit.Model.Doubt;
        foreach (FoundInclusion film in fit.Films)
            yield return TankDoubts.Film(film);
        if (FramesVary)
        {
            yield return "the frames differ among themselves by more than noise, and the still images show their "
                + "average. "
                + (measurements.Series ? "Follow them in series.html" : "Set series = true under [data] to follow them")
                + ", or choose some with use_frames.";
        }

        if (tank.Mesh.Dimension == 2 && TankDoubts.CannotTellSides(protocol))
        {
            yield return "every current and every measurement is symmetric in the same way, so this protocol cannot "
                + "tell an object from its mirror image across the tank, and one may show as two. Measure between "
                + "neighbours too.";
        }

        if (fit.IsHeldInPlane)
        {
            yield return "the electrodes form one ring, which cannot tell above from below, so every object was placed "
                + "in its plane.";
        }

        if (NoiseSource == "assumed")
        {
            yield return "too few values were measured twice to show the noise, so it is assumed to be about 0.1%. "
                + "Give several frames, or the reciprocal measurements too.";
        }

        if (covered == 0)
        {
            yield return "no current pattern was both injected and measured, so the Factorization and Monotonicity "
                + "images rest on values that the fit filled in. Use the labels.";
        }
    }
}
