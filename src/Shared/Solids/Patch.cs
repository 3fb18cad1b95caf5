using EitCluster.Geometry;

namespace EitCluster.Solids;

/// <summary>
/// The part of a body's surface that one electrode covers. A round one covers what lies within its radius of its
/// centre, which on a ball has exactly the area of the flat disk.
/// </summary>
internal abstract class Patch(Solid body, SurfacePoint middle, Plate plate)
{
    private const int TracePoints = 64;

    public Solid Body => body;

    public Point Center => middle.Place;

    public Point Normal => middle.Normal;

    public Plate Plate => plate;

    /// <summary>Whether it lies on a prism's bottom or top.</summary>
    public bool IsOnCap => body is Prism && Normal.Z != 0;

    /// <summary>Surfaces that cut the rim out of the body's, where it is neither level nor upright.</summary>
    public virtual ISurface[] Borders => plate.IsRound ? new Ball(Center, plate.HalfWidth).Faces() : [];

    /// <summary>Whether part of the plate hangs over an edge of the body, and so touches nothing.</summary>
    public virtual bool Overhangs => Trace().Any(point => Level(point) < -1e-3 * plate.Narrowest);

    /// <summary>Whether it would have to fold over itself.</summary>
    public abstract bool IsTooLarge { get; }

    protected double Slack { get; } = Solid.Tolerance * body.Bounds.Extent;

    /// <summary>The electrode whose centre is the surface's nearest point.</summary>
    public static Patch On(Solid body, Point place, Plate plate) => (body, body.Nearest(place)) switch
    {
        (Prism prism, { Normal.Z: 0 } middle) => new WallPatch(prism, middle, plate),
        (_, var middle) => new ProjectedPatch(body, middle, plate),
    };

    /// <summary>For a point of the surface nearby, about how far it is outside the rim; negative inside.</summary>
    public double Level(Point point)
    {
        if (plate.IsRound)
            return point.DistanceTo(Center) - plate.HalfWidth;
        (double across, double up) = Coordinates(point);
        return Math.Max(Math.Abs(across) - plate.HalfWidth, Math.Abs(up) - plate.HalfHeight);
    }

    /// <summary>For a point of the surface. The rim is covered.</summary>
    public bool Covers(Point point) =>
        point.DistanceTo(Center) <= 2 * plate.Reach && Level(point) <= Slack && Reaches(point);

    /// <summary>The rim as a closed polyline, whose last point is its first.</summary>
    public Point[] Trace() =>
        [.. Enumerable.Range(0, TracePoints + 1).Select(k => Rim(Point.AtDegrees(360.0 * k / TracePoints)))];

    /// <summary>How far across and up from the centre a point of the surface is.</summary>
    protected abstract Point Coordinates(Point point);

    /// <summary>The inverse of <see cref="Coordinates"/>, stopping at an edge that the patch does not pass.</summary>
    protected abstract Point At(Point coordinates);

    /// <summary>Whether a point of the surface is on the side of the body that the patch lies on.</summary>
    protected abstract bool Reaches(Point point);

    private Point Rim(Point direction)
    {
        if (plate.IsRound)
        {
            double share = 1;
            for (int round = 0; round < 6; round++)
                share = Math.Min(1.6, share * plate.HalfWidth / Round(share).DistanceTo(Center));
            return Round(share);
        }

        Point square = direction / Math.Max(Math.Abs(direction.X), Math.Abs(direction.Y));
        return At(new Point(square.X * plate.HalfWidth, square.Y * plate.HalfHeight));

        Point Round(double share) => At(share * plate.HalfWidth * direction);
    }
}
