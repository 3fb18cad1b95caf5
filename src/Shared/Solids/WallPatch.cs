using EitCluster.Geometry;

namespace EitCluster.Solids;

/// <summary>
/// An electrode that is wrapped onto a prism's wall, round any upright corner: its width is measured along the wall.
/// </summary>
internal sealed class WallPatch : Patch
{
    private readonly Prism prism;
    private readonly Curve[] ring;

    // Stations round the ring, about a degree apart. One at k + t is at t on curve k.
    private readonly double[] stations, lengths;
    private readonly double start;

    public WallPatch(Prism prism, SurfacePoint middle, Plate plate)
        : base(prism, middle, plate)
    {
        this.prism = prism;
        ring = prism.Base.Rings().MinBy(curves => curves.Min(curve => curve.DistanceTo(Center with { Z = 0 })))!;
        stations =
        [
            .. from k in Enumerable.Range(0, ring.Length)
               let steps = 1 + (int)ring[k].TurnDegrees
               from i in Enumerable.Range(0, steps)
               select k + (double)i / steps,
            ring.Length,
        ];
        lengths = new double[stations.Length];
        for (int i = 1; i < stations.Length; i++)
        {
            (int k, double step) = ((int)stations[i - 1], stations[i] - stations[i - 1]);
            lengths[i] = lengths[i - 1] + step * ring[k].Velocity(stations[i] - step / 2 - k).Length;
        }

        start = LengthTo(Center);
    }

    public double Perimeter => lengths[^1];

    public double Bottom => Math.Max(prism.Bottom, Center.Z - Plate.HalfHeight);

    public double Top => Math.Min(prism.Top, Center.Z + Plate.HalfHeight);

    /// <summary>Whether it goes all the way round, to the digits that anyone types of a circumference.</summary>
    public bool IsBelt => !Plate.IsRound && Math.Abs(Plate.Width / Perimeter - 1) < 1e-3;

    public override bool Overhangs => Top - Bottom < 2 * Plate.HalfHeight * (1 - 1e-3);

    public override bool IsTooLarge => !IsBelt && Plate.Width > (Plate.IsRound ? Perimeter / Math.PI : Perimeter);

    /// <summary>The parts of the base's curves that a rectangle stands on, by their parameters.</summary>
    public IEnumerable<(Curve Curve, double From, double To)> Stretches()
    {
        double from = IsBelt ? 0 : StationAt(start - Plate.HalfWidth), to = StationAt(start + Plate.HalfWidth);
        to = IsBelt ? ring.Length : to > from ? to : to + ring.Length;
        for (int k = (int)from; k < to; k++)
        {
            Curve curve = ring[k % ring.Length];
            double near = Slack / curve.Velocity(0.5).Length;
            (double first, double last) = (from - k < near ? 0 : from - k, to - k > 1 - near ? 1 : to - k);
            if (last - first > near)
                yield return (curve, first, last);
        }
    }

    protected override Point Coordinates(Point point) =>
        new(IsBelt ? 0 : Math.IEEERemainder(LengthTo(point) - start, Perimeter), point.Z - Center.Z);

    protected override Point At(Point coordinates)
    {
        double station = StationAt(start + coordinates.X);
        int k = Math.Min((int)station, ring.Length - 1);
        return ring[k].At(station - k) with { Z = Math.Clamp(Center.Z + coordinates.Y, prism.Bottom, prism.Top) };
    }

    protected override bool Reaches(Point point) =>
        ring.Any(curve => curve.DistanceTo(point with { Z = 0 }) <= Slack)
        && Math.Abs(Coordinates(point).X) <= Plate.Width;

    private static double Interpolated(double[] from, double[] to, double x)
    {
        int found = Array.BinarySearch(from, x), i = Math.Clamp(found < 0 ? ~found : found, 1, from.Length - 1);
        return double.Lerp(to[i - 1], to[i], (x - from[i - 1]) / (from[i] - from[i - 1]));
    }

    private double StationAt(double length) =>
        Interpolated(lengths, stations, length - Perimeter * Math.Floor(length / Perimeter));

    private double LengthTo(Point point)
    {
        Point flat = point with { Z = 0 };
        int k = Enumerable.Range(0, ring.Length).MinBy(i => ring[i].DistanceTo(flat));
        return Interpolated(stations, lengths, k + ring[k].Nearest(flat));
    }
}
