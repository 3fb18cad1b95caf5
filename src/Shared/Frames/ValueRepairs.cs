using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>Leaves out the values that mean nothing, turns those that were wired backwards, and says which.</summary>
/// <param name="useDriven">Null to use the values on driven electrodes if they are sane.</param>
internal sealed class ValueRepairs(NominalTank tank, bool? useDriven, Action<string> warn)
{
    private readonly MeasurementProtocol protocol = tank.Protocol;
    private long zeros;

    /// <summary>Where a zero stands for a missing value, since no tank reads that.</summary>
    public bool[] NeverZero { get; } = NeverZeroIn(tank);

    public static Matrix WithoutZeros(Matrix frame, bool[] neverZero)
    {
        bool dropped = !frame.Values.Any(value => Math.Abs(value) > 0);
        for (int k = 0; k < neverZero.Length; k++)
        {
            if (frame.Values[k] == 0 && (dropped || neverZero[k]))
                frame.Values[k] = double.NaN;
        }

        return frame;
    }

    /// <summary>A value that is zero in every frame stays so, for <see cref="Repair"/> to find the cause.</summary>
    public FrameAverage Average(IEnumerable<Matrix> frames)
    {
        int[] counts = new int[NeverZero.Length];
        var average = FrameAverage.Of(frames.Select(frame =>
        {
            for (int k = 0; k < counts.Length; k++)
                counts[k] += frame.Values[k] == 0 ? 1 : 0;
            return WithoutZeros(frame, NeverZero);
        }));
        for (int k = 0; k < counts.Length; k++)
        {
            if (counts[k] > 0 && average.Counts[k] == 0)
                average.Mean.Values[k] = 0;
            else if (NeverZero[k] && protocol.IsJudged(k))
                zeros += counts[k];
        }

        return average;
    }

    /// <summary>The repaired reference, and for each value of a frame 1, −1, or NaN to leave it out.</summary>
    public (Matrix Reference, Matrix Factors) Repair(FrameAverage before, FrameAverage after)
    {
        Matrix Reversals(Matrix values, Matrix expected, string where) =>
            Polarity.Reversals(protocol, values, expected, where, warn);
        Matrix signs = Reversals(before.Mean, tank.Compare(protocol.Undriven(before.Mean)).Expected, "reference");
        Matrix reference = before.Mean.Scaled(signs);
        signs = signs.Scaled(Reversals(after.Mean.Scaled(signs), reference, "frames"));
        Matrix frame = after.Mean.Scaled(signs);

        if (!KeepsDriven(reference, frame))
            (reference, frame) = (protocol.Undriven(reference), protocol.Undriven(frame));
        reference = WithoutDead(reference, tank.Compare(reference).Expected, "reference");
        frame = WithoutDead(frame, reference, "frames");
        zeros += NeverZero.Where((never, k) => never && reference.Values[k] * frame.Values[k] == 0).Count();
        if (zeros > 0)
            warn($"{zeros:N0} values are exactly zero where no tank reads that, so they were taken as missing.");
        return (WithoutZeros(reference, NeverZero), signs + 0 * WithoutZeros(frame, NeverZero));
    }

    private static bool[] NeverZeroIn(NominalTank tank)
    {
        double faint = tank.Bulk.Values.Select(Math.Abs).Median() / 20;
        return [.. tank.Bulk.Values.Select(value => !tank.Protocol.IsGrounded && Math.Abs(value) > faint)];
    }

    private bool KeepsDriven(Matrix reference, Matrix frame)
    {
        if (useDriven == false
            || (DrivenValues.Fault(tank, reference) ?? DrivenValues.Fault(tank, frame)) is not { } fault)
            return useDriven ?? true;
        warn($"the values on the electrodes that carry current are {fault}" + (useDriven == true
            ? ". They were used all the same, since driven is true."
            : ", so they were left out. Set driven = false under [protocol] to say so."));
        return useDriven == true;
    }

    private Matrix WithoutDead(Matrix values, Matrix expected, string where)
    {
        List<int> dead = DeadElectrodes.Find(protocol, values, expected);
        foreach (int electrode in dead)
        {
            warn($"electrode {electrode + 1} seems dead in the {where}, so the values that use it were left out. "
                + "Check its lead and its contact.");
        }

        return DeadElectrodes.Without(protocol, values, dead);
    }
}
