using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;

namespace EitCluster.Frames;

/// <summary>All the frames of several arrays, in the order read.</summary>
internal sealed class Recording
{
    private readonly FrameStack[] stacks;
    private readonly int[] firsts;

    public Recording(IEnumerable<FrameStack> stacks)
    {
        this.stacks = [.. stacks];
        firsts = new int[this.stacks.Length];
        foreach ((int k, FrameStack stack) in this.stacks.Index())
            (firsts[k], Count) = (Count, Count + stack.Count);
    }

    public int Count { get; }

    public string Source => stacks[0].Stored.Source;

    public Device? Device => stacks[0].Stored.Device;

    /// <summary>Whether the file has places for the values on driven electrodes, and all are empty or zero.</summary>
    public bool HasGapsInPlace => stacks[0] is { Protocol: { FrameLengths: [var whole, _] } protocol } first
        && first.Listing.Places.Length == whole
        && first.Sample().Values.Where((_, k) => !protocol.IsJudged(k)).All(value => !(Math.Abs(value) > 0));

    /// <summary>
    /// Seconds since the first frame; null unless every file has a clock, and it never runs backwards.
    /// </summary>
    public double[]? Times()
    {
        double[] times = [.. stacks.SelectMany(stack => stack.Stored.Device?.Times ?? [])];
        return times.Length == Count && times.Zip(times.Skip(1)).All(pair => pair.First <= pair.Second)
            ? Array.ConvertAll(times, time => time - times[0])
            : null;
    }

    public Matrix this[int frame]
    {
        get
        {
            int stack =
                Array.BinarySearch(firsts, frame) is var at and >= 0 ? at : ~Array.BinarySearch(firsts, frame) - 1;
            return stacks[stack][frame - firsts[stack]];
        }
    }

    /// <summary>
    /// The reference's frames, which may be none, and the others, each array read as the data decide.
    /// </summary>
    public static (Recording References, Recording Frames) Of(
        Measurements measurements, NominalTank tank, OrderChoice choice, Action<string> warn)
    {
        const double WorstMisfit = 0.55, MostFlipped = 0.1, ImplausibleRatio = 5;
        StoredArray[] arrays = [.. measurements.References.Concat(measurements.Frames)
            .Select(array => Checked(array, tank.Protocol, warn))];
        StoredArray[] frames = arrays[measurements.References.Count..];
        if (arrays[0].Array.Real.FindIndex(value => !double.IsNaN(value)) < 0)
            throw new InputException($"{arrays[0].Source}: every value is missing (NaN).");

        FrameStack anchor = choice.Anchor(arrays[0], frames), signed = Polarity.Signed(anchor, tank, warn);
        NominalTank like = tank.Like(signed.Sample());
        FrameStack Follow(StoredArray array)
        {
            FrameStack stack = Polarity.Signed(choice.Follower(array, anchor, like), like, warn);
            Likeness likeness = like.Compare(tank.Protocol.Undriven(stack.Sample()));

            // Nothing that stands in a tank changes its typical reading by such a factor, or turns many signs.
            bool implausible = Math.Abs(Math.Log(likeness.Scale)) > Math.Log(ImplausibleRatio);
            if (likeness.Misfit > WorstMisfit && (implausible || likeness.Flipped > MostFlipped))
            {
                choice.Refuse(array.Source, $"the values are nothing like the reference's (they miss it by "
                    + $"{100 * likeness.Misfit:F0}%), so they are probably in another measurement order. Check that, "
                    + "and that these are voltages and not differences.");
            }

            return implausible
                ? throw new InputException($"{array.Source}: the values are {likeness.Scale:G3} times the "
                    + "reference's. Give both in the same unit and for the same currents.")
                : stack;
        }

        FrameStack[] stacks = [signed, .. arrays.Skip(1).Select(Follow)];
        if (stacks.FirstOrDefault(stack => stack.IsComplex) is { } complex)
            warn($"{complex.Stored.Source} is complex, so the part in phase with the reference was used.");
        return (new Recording(stacks[..^frames.Length]), new Recording(stacks[^frames.Length..]));
    }

    private static StoredArray Checked(StoredArray stored, MeasurementProtocol protocol, Action<string> warn)
    {
        NumberList values = stored.Array.Real;
        if (values.FindIndex(value => Math.Abs(value) > Limits.Magnitude) is >= 0 and var bad)
            throw new InputException($"{stored.Source}: value {bad + 1} is {values[bad]}. Mark gaps with NaN.");
        if (values.FindIndex(value => Math.Abs(value) > 0) < 0 && values.FindIndex(value => value == 0) >= 0)
            throw new InputException($"{stored.Source}: every value is zero. Check the variable's name.");
        if (stored.Device is { } device && !device.Protocol.IsShapedLike(protocol))
        {
            throw new InputException($"{stored.Source}: this {device.Name} file was measured with another protocol "
                + "than the other files, or than the one stated. Give files of one protocol.");
        }

        return FourElectrodeTable.Of(stored, protocol.Electrodes)?.AsFrames(protocol, warn) ?? stored;
    }
}
