using EitCluster.LinearAlgebra;
using EitCluster.Studies;

namespace EitCluster.Frames;

/// <summary>
/// Decides how each array is cut into frames, and in which order they list their values. Every way that fits its shape
/// is tried: the reference should resemble a uniform tank, the frames should resemble the reference, and the change
/// between them should be one that a body can cause.
/// </summary>
internal sealed class OrderChoice(NominalTank tank, ProtocolSettings settings, Action<string> warn)
{
    /// <summary>Below this misfit there is nothing to explain.</summary>
    public const double Unsuspicious = 0.1;

    /// <summary>Another way replaces the expected one only if it fits this many times better.</summary>
    private const double Conviction = 1.6;

    /// <summary>Misfits well below this are all alike: the model is no better.</summary>
    private const double Floor = 0.03;

    /// <summary>The change is judged in so many places of the recording, over so many frames in each.</summary>
    private const int Probes = 6, FramesInProbe = 4;

    private const double Unlike = 0.4;

    private readonly MeasurementProtocol protocol = tank.Protocol;
    private readonly Dictionary<int, List<Listing>> listings = [];
    private readonly HashSet<Listing> announced = [];

    public ChangeConsistency Consistency { get; } = new(tank);

    /// <summary>Means of a few frames in a row, from several places.</summary>
    public static IEnumerable<Matrix> Probe(int count, Func<int, Matrix> frame, int places = Probes) =>
        FrameStack.Spread(Math.Max(1, count / FramesInProbe), places).Select(block => FrameAverage.Of(
            Enumerable.Range(block * FramesInProbe, Math.Min(count, FramesInProbe)).Select(frame)).Mean);

    /// <summary>Reads the array that all others are compared with.</summary>
    /// <param name="frames">Some that show how the values change.</param>
    public FrameStack Anchor(StoredArray array, IReadOnlyList<StoredArray> frames)
    {
        (FrameStack Stack, double Misfit)[] ways =
            [.. Ways(array).Select(way => way.InOwnPhase()).Select(way => (way, tank.Misfit(way.Sample())))];
        double least = ways.Min(way => way.Misfit);
        RefuseOtherSkips(array, least);
        var near = ways.Where(way => way.Misfit + Floor <= Conviction * (least + Floor)).ToArray();
        StoredArray[] probed = [.. FrameStack.Spread(frames.Count, Probes).Select(k => frames[k])];

        // A wrong order moves the gaps of the driven pairs among the other values. A way that neither resembles a tank
        // nor obeys reciprocity is no reason to leave the expected one.
        double Gaps(FrameStack way) =>
            way.Sample().Values.Where((_, k) => protocol.IsJudged(k)).Average(value => double.IsNaN(value) ? 1.0 : 0);
        double Cost(FrameStack way, double misfit)
        {
            double violation = near.Length > 1 ? Violation(way, probed) : 0;
            bool isBaseless = way != ways[0].Stack && misfit > Unlike && violation > Unlike;
            return (misfit + Floor) * (violation + 3 * Floor) * (1 + 6 * Gaps(way)) * (isBaseless ? 10 : 1);
        }

        return Decided([.. near.Select(way => (way.Stack, Cost(way.Stack, way.Misfit)))], ways[0].Stack);
    }

    /// <param name="like">The anchor's signed values, as a model of the others.</param>
    public FrameStack Follower(StoredArray array, FrameStack anchor, NominalTank like)
    {
        (FrameStack, double)[] ways = Following(array, anchor, like);
        return Decided(ways, ways[0].Item1);
    }

    /// <summary>Refuses an order, unless the user has overruled the check.</summary>
    public void Refuse(string source, string cause)
    {
        if (settings.Check)
            throw new InputException($"{source}: {cause} To go on regardless, set check = false under [protocol].");
        warn($"{source}: {cause} It was read as stated, since check is false.");
    }

    private (FrameStack Stack, double Cost)[] Following(StoredArray array, FrameStack anchor, NominalTank like)
    {
        // Files of one instrument are alike, so the anchor's way is the expected one.
        FrameStack[] ways = [.. Ways(array).OrderBy(way => way.Listing != anchor.Listing)
            .ThenBy(way => anchor.Cut.Remark is not null && way.Cut.Remark != anchor.Cut.Remark)];
        (FrameStack Stack, double Cost) Judged(FrameStack way)
        {
            way = anchor.IsComplex ? way with { Phases = anchor.Phases } : way.InOwnPhase();
            return (way, like.Misfit(way.Sample()) + Floor);
        }

        return Judged(ways[0]) is { Cost: < Unsuspicious } usual ? [usual] : [.. ways.Select(Judged)];
    }

    private double Violation(FrameStack anchor, StoredArray[] probed)
    {
        FrameStack signed = Polarity.Signed(anchor, tank, _ => { }, refuse: false);
        NominalTank like = tank.Like(signed.Sample());
        Matrix[] frames =
        [
            .. from array in probed
               let ways = Following(array, anchor, like)
               let stack = Polarity.Signed(Best(ways, ways[0].Stack), like, _ => { }, refuse: false)
               from probe in Probe(stack.Count, k => stack[k], Math.Max(2, Probes / probed.Length))
               select probe,
        ];
        return Math.Min(1, Consistency.Violation(like.Bulk, frames) ?? 1);
    }

    /// <summary>The earlier of two ways that fit alike wins, and a mistake never wins a tie.</summary>
    private static FrameStack Best((FrameStack Stack, double Cost)[] ways, FrameStack expected) =>
        ways.Index().MinBy(way =>
        way.Item.Cost * (way.Item.Stack == expected ? 1 : Conviction) * (way.Item.Stack.Listing.Kind is null ? 1.2 : 1)
        * (way.Item.Stack.Cut.Remark == expected.Cut.Remark ? 1 : 1.1) * (1 + 1e-3 * way.Index)).Item.Stack;

    private FrameStack Decided((FrameStack Stack, double Cost)[] ways, FrameStack expected)
    {
        FrameStack best = Best(ways, expected);
        (string source, Listing listing) = (best.Stored.Source, best.Listing);
        if (listing.Kind is null || listing.Kind != (settings.Order ?? listing.Kind))
        {
            Refuse(source, $"the values fit far better in {listing.Name}. " + (listing.Kind is null
                ? "Reorder them, or give the pattern in the order that was measured."
                : "Correct order under [protocol], or leave it out."));
            best = expected;
        }

        if (best.Cut.Remark is { } remark)
            warn($"{source} {remark}.");
        List<Listing> all = listings[best.Listing.Places.Length];
        bool isPlain = best.Listing == all[0]
            && (best.Listing.Places.Length == protocol.FrameLengths[0] || settings.Order is not null);
        bool isStated = settings.Order is not null && !best.Listing.Places.Contains(-1);
        if (!isPlain && !isStated && best.Stored.Device is null && announced.Add(best.Listing))
        {
            warn($"{source} was read in {best.Listing.Name}, which fits best. "
                + $"Set order = \"{best.Listing.Kind!.Value.Keyword()}\" under [protocol] to insist on that.");
        }

        return best;
    }

    /// <summary>With the order that is stated, or else the fixed one, first.</summary>
    private IEnumerable<FrameStack> Ways(StoredArray array)
    {
        List<Listing> Listings(int length) =>
            listings.TryGetValue(length, out List<Listing>? known) ? known : listings[length] =
                Listing.All(protocol, length);
        if (array.Device is not null)
        {
            int length = array.Array.Shape[1];
            var rows = new FrameCut(array.Array, array.Array.Shape[0], length, [.. Enumerable.Range(0, length)], null);
            return [new FrameStack(array, rows, Listings(length)[0], protocol)];
        }

        List<FrameCut> cuts = FrameCut.All(array.Array, protocol);
        return cuts.Count == 0
            ? throw WrongShape(array)
            : from cut in cuts
              from listing in Listings(cut.Offsets.Length)
                  .OrderBy(each => each.Kind != (settings.Order ?? ValueOrder.Fixed))
              select new FrameStack(array, cut, listing, protocol);
    }

    /// <summary>Nothing in an array says how far apart its pairs are, so the likeliest mistake is there.</summary>
    private void RefuseOtherSkips(StoredArray array, double misfit)
    {
        const double Plain = 0.2;
        if (misfit < Unsuspicious || array.Device is not null || protocol.Skips() is not { } stated)
            return;
        var others =
            from skip in Enumerable.Range(0, Math.Min(16, protocol.Electrodes / 2))
            from measure in ((int[])[skip, 0]).Distinct()
            where (skip, measure) != stated
            let other = tank.With(MeasurementProtocol.Ring(protocol.Electrodes, skip, measure))
            from cut in FrameCut.All(array.Array, other.Protocol).Take(2)
            from listing in Listing.All(other.Protocol, cut.Offsets.Length).Where(each => each.Kind is not null).Take(3)
            select (Misfit: other.Misfit(new FrameStack(array, cut, listing, other.Protocol).InOwnPhase().Sample()),
                skip, measure);
        if (others.DefaultIfEmpty((1, 0, 0)).Min() is var best && best.Item1 < Math.Min(Plain, misfit / 2))
        {
            Refuse(array.Source, $"the values fit far better with skip = {best.Item2} and measure_skip = {best.Item3} "
                + "than with the protocol that is stated.");
        }
    }

    private InputException WrongShape(StoredArray array)
    {
        (int channels, int injections) = (protocol.Channels, protocol.Injections);
        string fewer =
            protocol.FrameLengths is [_, var undriven] ? $", or {undriven} without those on driven electrodes" : "";
        return new InputException(
            $"{array.Source}: the shape is {array.Array.ShapeText}, but {channels} measurements × {injections} "
            + $"injections call for frames of {channels}×{injections}, or of {channels * injections} values{fewer}. "
            + "Check the electrode count and the protocol; with currents and no pattern, each electrode's own "
            + "potential is expected.");
    }
}
