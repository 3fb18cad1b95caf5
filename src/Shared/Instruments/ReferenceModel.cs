using EitCluster.Frames;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.StudyFiles;

namespace EitCluster.Instruments;

/// <summary>One account of the reference: a tank, and the readings as that tank is to be compared with them.</summary>
/// <param name="Kind"><c>uniform</c>, <c>known</c>, <c>estimated</c>, or <c>ratios</c> if no model fits.</param>
/// <param name="Error">How far the reference is from the model, relative to it.</param>
/// <param name="Doubt">What the user should know of it, with its cause.</param>
internal sealed record ReferenceModel(
    string Kind, EmptyTank Tank, Readings Readings, double Error, string? Doubt = null)
{
    /// <summary>How far the reference is from the tank as described.</summary>
    public double Distance { get; init; } = Error;

    /// <summary>A good instrument on a tank that is as described stays nearer to its model than this.</summary>
    private const double Near = 0.06;

    /// <summary>An explanation must leave less than this share of what it is to explain.</summary>
    private const double Explains = 0.5;

    /// <summary>The accounts that are worth a fit, the likeliest first.</summary>
    public static List<ReferenceModel> Of(EmptyTank nominal, MeasurementProtocol protocol, Readings readings)
    {
        (Matrix reference, BodyParts body) = (readings.Reference, nominal.Plan.Body);
        EmptyTank tank = nominal.FittedTo(protocol, reference);

        // Wide plates and the liquid trade off, and only the small values, weighted as such, tell them apart.
        bool isWeighted = body.Unknown.Length > 0 || (tank.Plan.IsClad && tank.Mesh.Dimension == 3);
        tank = isWeighted ? BackgroundFit.Of(tank, protocol, reference, bumps: false) : tank;
        (double distance, double asymmetry) = Departure(protocol, tank, reference);
        var described = new ReferenceModel(body.Backgrounds.Length > 0 ? "known" : "uniform", tank, readings, distance);

        string missed = $"the tank as described misses the reference by {100 * distance:F0}%";
        ReferenceModel Ratios(string cause)
        {
            if (protocol.IsGrounded)
                return described with { Doubt = $"{missed}. {cause}" };
            Likeness likeness = new NominalTank(protocol, tank.Map).Compare(protocol.Undriven(reference));
            EmptyTank scaled = tank.With(tank.Conductivity / likeness.Resistivity, tank.Ratios, tank.Contacts);
            return new ReferenceModel(
                "ratios", scaled, readings.AsRatios(protocol.Undriven(protocol.Measure(scaled.Map))), distance,
                $"{missed}, so only the ratios to the reference were used. {cause}");
        }

        if (distance < Near)
            return [described];
        if (asymmetry > Near)
            return [Ratios($"Reciprocal values differ by {100 * asymmetry:F0}%, so the channels have unequal gains.")];

        // A resistive layer along the wall looks much like depth, so unless depth explains nearly all, both are tried.
        (double height, double left) =
            tank.Mesh.Dimension == 2 ? TankDepth.Of(tank, protocol, reference) : (0, distance);
        ReferenceModel ratios = Ratios(left < Explains * distance
            ? $"The values fall off with distance as in a tank about {height:G2} deep, where a flat model makes any "
                + "object that does not reach from the floor to the surface far too small. Describe the tank with "
                + "shape = \"cylinder\" and z = [0, depth] under [domain], and rings = [{ count = ..., z = ... }] and "
                + "diameter under [electrodes]."
            : "Check the outline and the electrodes' places; or the channels have unequal gains.");
        if (left < Explains * Explains * distance)
            return [ratios];

        EmptyTank varying = BackgroundFit.Of(tank, protocol, reference, bumps: true);
        double rest = Departure(protocol, varying, reference).Distance;
        var estimated = new ReferenceModel("estimated", varying, readings, rest,
            $"{missed}, so its conductivity was estimated from the reference, which leaves {100 * rest:F1}%. If you "
                + "know what stood in it, or its outline, describe that with [[background]] or [domain].")
        {
            Distance = distance,
        };
        return !(rest < Explains * distance) ? [ratios] : rest < Explains * left
            ? [estimated, ratios] : [ratios, estimated];
    }

    /// <summary>
    /// How far the reference is from a tank, and the part of that which breaks reciprocity, as no body can. A good
    /// instrument's errors may be large beside the far values; if they, or noise, explain much, that part is theirs and
    /// is dropped.
    /// </summary>
    private static (double Distance, double Asymmetry) Departure(
        MeasurementProtocol protocol, EmptyTank tank, Matrix reference)
    {
        var plain = new NominalTank(protocol, tank.Map);
        double far = plain.Distance(reference);
        double Broken(NominalTank model) =>
            Math.Min(1, new ChangeConsistency(model).Violation(model.Bulk, [reference]) ?? 0);
        if (far < Near / 3)
            return (far, 0);
        var instrument = Instrument.Calibrate(protocol, tank.Map, reference);
        NominalTank read = plain with { Bulk = instrument.Pattern.TransposeTimes(tank.Map * instrument.Currents) };
        (double near, double broken) = (read.Distance(reference), Broken(plain));
        return near < 0.7 * far || (far < 3 * Near && broken > 0.8)
            ? (Math.Min(near, far) * Math.Sqrt(1 - Math.Pow(Broken(read), 2)), 0)
            : (far, far * broken);
    }
}
