using EitCluster.Detection.Fitting;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection.Tanks;

/// <summary>A tank's measurements, checked, calibrated and fitted.</summary>
internal sealed class TankData
{
    /// <summary>Past this residual the reference is hardly a uniform tank as described.</summary>
    private const double PoorReference = 0.2;

    private readonly List<string> warnings = [];
    private readonly EmptyTank tank;
    private readonly FitResult fit;

    private TankData(Measurements measurements)
    {
        MeasurementProtocol protocol = ProtocolCheck.Read(measurements, warnings);
        var nominal = EmptyTank.Nominal(measurements);
        var readings = Readings.Of(measurements, new NominalTank(protocol, nominal.Map), warnings);
        tank = nominal.FittedTo(protocol, readings.Reference);
        ReferenceResidual = tank.Residual(protocol, readings.Reference);
        ReciprocityError = CoveredCurrents.ReciprocityError(protocol, readings.Reference, protocol.Measure(tank.Map));
        if (ReferenceResidual > PoorReference)
        {
            warnings.Add(
                $"a uniform tank misses the reference by {100 * ReferenceResidual:F0}%. Check the electrodes' width "
                + "and angles, and that the tank was empty.");
        }

        Matrix change = readings.Frame - readings.Reference;
        (Frames, ValuesMissing) = (readings.Frames, change.Values.Count(double.IsNaN));
        ValuesUsed = change.Values.Length - ValuesMissing;

        var space = new FitSpace(tank.Background);
        var probes = SymmetricEigen.Of(space.InteriorGram);
        Matrix basis = probes.Vectors.Slice(.., ..Math.Min(probes.Values.Length, FitSpace.MostCurrents));
        var instrument = Instrument.Calibrate(protocol, tank.Map, readings.Reference);
        var data = new TankChange(
            instrument, tank.Map, tank.Patterns * basis, probes.Values, protocol.Degrounded(readings.Reference, change),
            protocol.Degrounded(change, change), readings.Variances ?? new Matrix(change.Rows, change.Columns));
        NoiseSource = readings.Variances is not null ? "scatter" : data.NoiseIsEstimated ? "reciprocity" : "assumed";

        (fit, Matrix fitted) = TankFit.Of(new FitProblem(space, basis, InclusionPrior.Solid), data, tank.Patterns * basis, tank.Map);
        ConductivityDrift = 1 / (1 + data.ResistivityDrift(fitted)) - 1;

        Matrix covered = CoveredCurrents.Of(protocol, change);
        Background = tank.Driven(covered);
        (Difference, Noise) = data.Between((tank.Patterns * basis).TransposeTimes(covered), fitted);
    }

    public IReadOnlyList<string> Warnings => warnings;

    public Electrodes Electrodes => tank.Electrodes;

    public double Conductivity => tank.Background.Conductivity;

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

    /// <summary>L between those currents.</summary>
    public Matrix Difference { get; }

    /// <summary>The standard deviation of one entry of <see cref="Difference"/> before symmetrising.</summary>
    public double Noise { get; }

    /// <summary><c>scatter</c>, <c>reciprocity</c>, or <c>assumed</c> if the data have neither.</summary>
    public string NoiseSource { get; }

    /// <exception cref="InputException">The arrays do not describe this tank.</exception>
    public static TankData Prepare(Measurements measurements) => new(measurements);

    /// <summary>The fit to every value.</summary>
    public FitResult Fit() => fit;
}
