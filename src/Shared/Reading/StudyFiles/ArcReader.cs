using EitCluster.Reading.Toml;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads electrodes that are placed round a flat domain by their angles.</summary>
internal static class ArcReader
{
    private const int Fewest = 3;

    public static string[] Keys { get; } = ["count", "width", "first", "direction", "angles"];

    /// <summary>The centres in the electrodes' order, and their width, in degrees.</summary>
    public static (double[] Angles, double Width) Read(Section electrodes)
    {
        double[] angles =
            electrodes["angles"] is { } listed ? Listed(electrodes, listed) : EvenlySpaced(electrodes, Fewest);

        (double Angle, int Number)[] ring = [.. angles.Select((angle, i) => (Turn(angle), i + 1)).Order()];
        (double gap, int one, int next) = ring
            .Zip([.. ring[1..], ring[0]], (a, b) => (Turn(b.Angle - a.Angle), a.Number, b.Number))
            .Min();
        if (gap < 1e-6)
            throw electrodes["angles"]!.Fault($"puts electrodes {one} and {next} in the same place.");
        if (electrodes["width"] is not { } width)
            return (angles, gap / 2);
        return width.Positive() < gap * (1 - 1e-9)
            ? (angles, width.Real())
            : throw width.MustBe(
                $"below the {gap:G6} degrees between electrodes {one} and {next}", "Electrodes must not touch.");
    }

    /// <summary>The angles of one ring.</summary>
    public static double[] EvenlySpaced(Section electrodes, int fewest)
    {
        int count = electrodes.Required("count", "16").Count(fewest, Limits.Electrodes);
        double first = electrodes["first"]?.Degrees() ?? 90;
        int sense = electrodes["direction"] is { } direction ? Sense(direction) : 1;
        return [.. Enumerable.Range(0, count).Select(k => first + sense * 360.0 * k / count)];
    }

    private static double[] Listed(Section electrodes, Setting listed)
    {
        double[] angles = [.. listed.Items("[90, 180, 270, 0]").Select(angle => angle.Degrees())];
        if (angles.Length is < Fewest or > Limits.Electrodes)
            throw listed.MustBe($"a list of at least {Fewest}, and within the limit of {Limits.Electrodes}");
        if (electrodes["count"] is { } count && count.Count(Fewest, Limits.Electrodes) != angles.Length)
            throw count.Fault($"is {count.Typed}, but there are {angles.Length} angles.");
        if (electrodes["first"] is { } first && Turn(first.Degrees()) != Turn(angles[0]))
            throw first.Fault($"is {first.Typed}, but the angles start at {angles[0]}. Keep one of the two keys.");

        // Taken the right way round, the steps from each electrode to the next add up to less than a full turn.
        if (electrodes["direction"] is { } direction && Sense(direction) is var sense
            && angles.Zip(angles[1..], (a, b) => Turn(sense * (b - a))).Sum() >= 360)
        {
            throw direction.Fault("contradicts the order of the angles, which are always measured counter-clockwise "
                + "from +x. List each electrode's own angle, and leave direction out.");
        }

        return angles;
    }

    private static int Sense(Setting direction) =>
        direction.OneOf("counter-clockwise", "anticlockwise", "clockwise") == "clockwise" ? -1 : 1;

    private static double Turn(double degrees) => degrees - 360 * Math.Floor(degrees / 360);
}
