using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>
/// The last word on the order, once the likeliest one is chosen and bad channels are gone. Values that are unlike a
/// uniform tank's have unequal gains, or come from a body, or are out of order; only then do their changes break
/// reciprocity.
/// </summary>
internal static class OrderCheck
{
    /// <summary>No tank with equal gains is further than this from a uniform one, whatever stands in it.</summary>
    private const double WorstMisfit = 0.55;

    /// <summary>From this <see cref="ChangeConsistency.Violation"/>, a change is noise or out of order.</summary>
    private const double Inconsistent = 0.6;

    /// <summary>
    /// A relative change of this size is no good instrument's noise, and one of that size no poor one's.
    /// </summary>
    private const double Substantial = 0.02, Large = 0.12;

    private const string Advice = "so the values are probably in another measurement order. Check that the protocol "
        + "and the electrode count are the ones that were used, and that these are voltages and not differences.";

    public static void Confirm(
        Readings readings, NominalTank tank, OrderChoice choice, string source, Action<string> warn)
    {
        (MeasurementProtocol protocol, Matrix reference) = (tank.Protocol, readings.Reference);
        Matrix frame = reference + readings.Change;
        if (Exchanges.Find(protocol, reference, readings.Uniformity.Expected) is { } cause)
            choice.Refuse(source, cause);
        if (Exchanges.Find(protocol, frame, reference) is { } later)
            choice.Refuse(readings.Recording.Source, later);

        double misfit = tank.Distance(reference), change = tank.Like(reference).Distance(frame);
        if (Math.Max(misfit, change) < 2 * OrderChoice.Unsuspicious)
            return;
        Matrix[] probes = [.. OrderChoice.Probe(readings.Frames, k => readings.Frame(readings.Used[k]))];
        double? violation = choice.Consistency.Violation(reference, probes);
        if (violation < Inconsistent || (violation is null && misfit < WorstMisfit))
            return;

        string missed = misfit > change
            ? $"the values miss a uniform tank by {100 * misfit:F0}%"
            : $"the values miss the reference by {100 * change:F0}%";
        double size = probes.Max(probe => choice.Consistency.WithoutDrift(probe, reference).Values
            .Zip(reference.Values, (part, whole) => Math.Abs(part / whole)).Quantile(0.9));

        // Gaps in the very places of the driven pairs speak for the order.
        if (violation is null || size > (readings.Recording.HasGapsInPlace ? Large : Substantial))
        {
            string evidence =
                violation is null ? "nothing shows that gains are the cause" : "their changes break reciprocity";
            choice.Refuse(misfit > change ? source : readings.Recording.Source,
                $"{missed}, and {evidence}, {Advice}");
        }
        else
        {
            warn($"{source}: {missed}, and they change too little to show whether gains or a wrong order "
                + "are the cause.");
        }
    }
}
