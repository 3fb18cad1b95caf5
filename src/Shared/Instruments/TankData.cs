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
    /// <summary>Past this residual the reference is hardly a uniform tank as described.</summary>
    private const double PoorReference = 0.2;

    /// <summary>With the reference this far from a uniform tank, only ratios mean anything.</summary>
    private const double UnequalGains = 0.125;

    /// <summary>Of more patterns than this, those that reach the interior least are left to the noise.</summary>
    private const int MostCurrents = 32;

    private readonly Remarks warnings = [];
    private readonly EmptyTank tank;
    private readonly FitResult fit;

    private TankData(Measurements measurements)
    {
        MeasurementProtocol protocol = ProtocolCheck.Read(measurements, warnings);
        var nominal = EmptyTank.Nominal(measurements);
        var readings = Readings.Of(measurements, new NominalTank(protocol, nominal.Map), warnings);
        if (!protocol.IsGrounded && new NominalTank(protocol, nominal.Map).Distance(readings.Reference) > UnequalGains)
        {
            warnings.Add($"a uniform tank misses the reference's values by {100 * readings.Uniformity.Misfit:F0}% on "
                + "average, so only their ratios to it were used.");
            readings = readings.AsRatios(protocol.Undriven(readings.Uniformity.Expected));
        }

        (Frames, ValuesMissing) = (readings.Frames, readings.Change.Values.Count(double.IsNaN));
        ValuesUsed = readings.Change.Values.Length - ValuesMissing;

        tank = nominal.FittedTo(protocol, readings.Reference);
        ReferenceResidual = tank.Residual(protocol, readings.Reference);
        ReciprocityError = CoveredCurrents.ReciprocityError(protocol, readings.Reference, protocol.Measure(tank.Map));

        var space = new EmptyBody(tank.Background);
        var probes = SymmetricEigen.Of(space.InteriorGram);
        Matrix combinations = probes.Vectors.Slice(.., ..Math.Min(probes.Values.Length, MostCurrents));
        Matrix basis = tank.Patterns * combinations;
        var change = new TankChange(protocol, readings, tank.Map, basis, probes.Values);
        NoiseSource = readings.Variances is not null ? "scatter" : change.NoiseIsEstimated ? "reciprocity" : "assumed";

        (fit, Matrix fitted) = TankFit.Of(new FitProblem(space, combinations, InclusionPrior.Solid), change);
        ConductivityDrift = 1 / change.ResistivityRatio(fitted) - 1;

        Matrix covered = CoveredCurrents.Within(basis, CoveredCurrents.Of(protocol, readings.Change));
        Matrix currents = covered.Columns > 0 ? covered : basis, inBasis = basis.TransposeTimes(currents);
        Background = tank.Driven(currents);
        (Unexplained, Noise) = change.Unexplained(fitted, inBasis);
        Difference = inBasis.TransposeTimes(fitted * inBasis) + Unexplained;
        foreach (string doubt in Doubts(covered.Columns))
            warnings.Add(doubt);
    }

    public IReadOnlyList<string> Warnings => [.. warnings];

    public Electrodes Electrodes => tank.Electrodes;

    public double Conductivity => tank.Conductivity;

    /// <summary>The relative change of the liquid's conductivity between the reference and the frames.</summary>
    public double ConductivityDrift { get; }

    public IReadOnlyList<double> ContactImpedances => tank.Contacts;

    /// <summary>The share of the reference, in norm, that the electrode model with a uniform liquid misses.</summary>
    public double ReferenceResidual { get; }

    public double ReciprocityError { get; }

    public int Frames { get; }

    public int ValuesUsed { get; }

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
    public static TankData Prepare(Measurements measurements) => new(measurements);

    /// <summary>The fit to every value.</summary>
    public FitResult Fit() => fit;

    private IEnumerable<string> Doubts(int covered)
    {
        if (ReferenceResidual > PoorReference)
        {
            yield return $"a uniform tank misses the reference by {100 * ReferenceResidual:F0}%. Check the electrodes' "
                + "width and angles, and that the tank was empty.";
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
