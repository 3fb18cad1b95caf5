using EitCluster.Geometry;

namespace EitCluster.Solids;

/// <summary>An electrode whose rectangle is drawn on the plane that touches the body at its centre.</summary>
internal sealed class ProjectedPatch : Patch
{
    /// <summary>
    /// A patch ends where the surface has turned so far that its normal has this cosine with its own.
    /// </summary>
    private const double EdgeOn = 0.1;

    public ProjectedPatch(Solid body, SurfacePoint middle, Plate plate)
        : base(body, middle, plate)
    {
        Point level = Point.Along(2).VectorProduct(Normal);
        Across = level.Length > 1e-6 ? level / level.Length : Point.Along(0);
        Up = Normal.VectorProduct(Across);
    }

    /// <summary>It is level; on a level surface it is along x.</summary>
    public Point Across { get; }

    public Point Up { get; }

    public override ISurface[] Borders => Plate.IsRound
        ? base.Borders
        : [Side(Across, Plate.HalfWidth), Side(-Across, Plate.HalfWidth), Side(Up, Plate.HalfHeight),
            Side(-Up, Plate.HalfHeight)];

    public override bool IsTooLarge => Body is Ball or Ellipsoid && (Overhangs || !Trace().All(Reaches));

    /// <summary>Whether a piece of the surface is near enough, and turned so that the plate can lie on it.</summary>
    public bool Faces(SurfacePoint point) =>
        point.Normal.Dot(Normal) > (Plate.IsRound && !IsOnCap ? -0.5 : EdgeOn)
        && Math.Abs(Normal.Dot(point.Place - Center)) <= Plate.Reach;

    protected override Point Coordinates(Point point) => new(Across.Dot(point - Center), Up.Dot(point - Center));

    protected override Point At(Point coordinates)
    {
        Point place = Center;
        for (int round = 0; round < (IsOnCap ? 1 : 30); round++)
        {
            Point missing = coordinates - Coordinates(place);
            if (missing.Length < 1e-4 * Plate.Narrowest)
                break;
            place = Body.Nearest(place + missing.X * Across + missing.Y * Up).Place;
        }

        return place;
    }

    protected override bool Reaches(Point point) =>
        IsOnCap ? Math.Abs(point.Z - Center.Z) <= Slack : Faces(Body.Nearest(point));

    private Plane Side(Point direction, double distance) => new(Center + distance * direction, direction);

    private sealed record Plane(Point Origin, Point Normal) : ISurface
    {
        public (double Value, Point Gradient) Level(Point point) => (Normal.Dot(point - Origin), Normal);
    }
}
