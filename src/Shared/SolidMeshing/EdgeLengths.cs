using EitCluster.Geometry;
using EitCluster.Solids;

namespace EitCluster.SolidMeshing;

/// <summary>Edges are to be this long within <paramref name="Reach"/> of a point, and grow from there.</summary>
internal readonly record struct Spot(Point Center, double Reach, double Length);

/// <summary>
/// How long the edges of a body's mesh may be from place to place, for its cells to be well shaped and to stay right
/// side out when they are curved. All lengths are in the body's frame.
/// </summary>
internal sealed class EdgeLengths
{
    /// <summary>How fast lengths grow with the distance from a spot.</summary>
    public const double Slope = 0.7;

    // The usual arc of an edge on a curved face, 40° in radians, and the error in L that its curving may then leave.
    // That error goes as the tenth power of the arc, and refining the mesh later does not lessen it.
    private const double UsualArc = 0.7, UsualError = 1e-5, LeastArc = 0.2;

    /// <summary>How much wider it may be at an ellipsoid's sharp rim or tips, which take most of its nodes.</summary>
    private const double AtSharpRim = 1.4;

    // A chord of length h sags by h²/8R, and a triangle by more. It must stay clear of a face across the gap g, which
    // h² = Clearance·R·g sees to.
    private const double Clearance = 0.9;

    // The longest edge over the width of a thin layer or a narrow wall.
    private const double LayerAspect = 8, WallAspect = 4;

    // Neither thin layers nor tight curves shorten edges by more than these factors: their cost has no bound.
    private const double MostForLayers = 5, MostForCurves = 16;

    private const int MostSpots = 400_000;

    private readonly SolidBody body;
    private readonly double arc;
    private readonly List<Spot> spots = [];

    /// <param name="inPixels">The longest edge in each pixel.</param>
    /// <param name="accuracy">The relative error that the surfaces may cause.</param>
    public EdgeLengths(SolidBody body, double longest, IReadOnlyList<double> inPixels, double accuracy)
    {
        (this.body, Longest, Accuracy) = (body, longest, accuracy);
        arc = Math.Clamp(UsualArc * Math.Pow(accuracy / UsualError, 0.1), LeastArc, UsualArc);
        foreach ((Primitive pixel, double length) in body.Pixels.Zip(inPixels).Where(pair => pair.Second < longest))
            Fill(pixel, pixel.Bounds.Cube, length);
        foreach ((Face face, Primitive owner) in body.Faces)
            Cover(face, Math.Min(longest, owner.Bounds.Extent), body.Domain.Bounds.Cube.Grown(0.01));
        foreach ((Quadric face, Point place, double gap) in body.Approaches)
            Add(place, Math.Max(Math.Sqrt(Clearance * face.Radius(place) * gap), 0.1 * face.Radius(place)));
        foreach (Patch patch in body.Patches)
        {
            double length = patch.Plate.IsRound ? arc * patch.Plate.HalfWidth : patch.Plate.Narrowest;
            foreach (Point point in patch.Trace().Where((_, k) => k % 4 == 0 || length < patch.Plate.Reach / 2))
                Add(point, length);
        }
    }

    public double Longest { get; private set; }

    public double Accuracy { get; }

    public IReadOnlyList<Spot> Spots => spots;

    /// <summary>A rough count, good for telling a long job from a short one.</summary>
    public double ExpectedNodes => 2 * body.Domain.Measure / Math.Pow(Longest, 3)
        + spots.Sum(spot => 1 + 8 * Math.Pow(spot.Reach / spot.Length, 3));

    public void Add(Point place, double length)
    {
        if (length < Longest)
            spots.Add(new Spot(place, length / 2, length));
    }

    public void Shrink(double factor)
    {
        Longest *= factor;
        for (int i = 0; i < spots.Count; i++)
            spots[i] = spots[i] with { Length = factor * spots[i].Length };
    }

    private static IEnumerable<Box> Eighths(Box cube) => Enumerable.Range(0, 8).Select(k => Box.Around(
        cube.Center + cube.Extent / 4 * new Point(2 * (k & 1) - 1, (k & 2) - 1, (k & 4) / 2 - 1), cube.Extent / 4));

    private void Fill(Primitive pixel, Box cube, double length)
    {
        double depth = -pixel.SignedDistance(cube.Center), corner = Math.Sqrt(3) / 2 * cube.Extent;
        if (pixel is Ball ball)
            spots.Add(new Spot(ball.Center, ball.Radius, length));
        else if (depth >= corner)
            spots.Add(new Spot(cube.Center, corner, length));
        else if (depth > -corner && cube.Extent <= length)
            Add(depth > 0 ? cube.Center : pixel.Nearest(cube.Center).Place, length);
        else if (depth > -corner)
            Eighths(cube).ToList().ForEach(eighth => Fill(pixel, eighth, length));
    }

    /// <summary>Splits the cube until it is no wider than the edges that the face needs in it.</summary>
    private void Cover(Face face, double longest, Box cube)
    {
        if (!cube.Meets(face.Bounds))
            return;
        SurfacePoint foot = face.Nearest(cube.Center);
        if (foot.Place.DistanceTo(cube.Center) > Math.Sqrt(3) / 2 * cube.Extent)
            return;
        double length = cube.Extent > longest ? longest : Needed(face, foot, longest);
        if (spots.Count > MostSpots)
            throw TooFine(foot.Place);
        if (cube.Extent > length)
            Eighths(cube).ToList().ForEach(eighth => Cover(face, longest, eighth));
        else if (cube.Grown(0.05 * length).Contains(foot.Place) && body.Domain.SignedDistance(foot.Place) < length)
            Add(foot.Place, length);
    }

    private double Needed(Face face, SurfacePoint foot, double longest)
    {
        double radius = face.Radius(foot.Place), length = Math.Min(longest, arc * radius);
        if (face is Quadric { Solid: Primitive solid })
            length = Math.Min(longest, Math.Clamp(arc * solid.Thickness / 4, arc * radius, AtSharpRim * arc * radius));
        if (face is Wall wall)
            length = Math.Min(length, Math.Max(WallAspect * wall.Curve.Velocity(0.5).Length, longest / MostForLayers));

        double gap = GapAt(foot, length);
        double layer = Math.Max(LayerAspect * gap, length / MostForLayers);
        double clear = Math.Max(Math.Sqrt(Clearance * radius * gap), length / MostForCurves);
        return Math.Min(length, Math.Min(double.IsFinite(radius) ? clear : length, layer));
    }

    /// <summary>The distance to the nearest face that lies opposite, not to one that merely joins this one.</summary>
    private double GapAt(SurfacePoint foot, double limit)
    {
        double gap = limit;
        foreach (SurfacePoint other in body.FacesNear(foot.Place, limit / 3).Select(face => face.Nearest(foot.Place)))
        {
            Point across = other.Place - foot.Place;
            if (across.Length > 4 * Solid.Tolerance && Math.Abs(other.Normal.Dot(foot.Normal)) > 0.97
                && Math.Abs(across.Dot(foot.Normal)) > 0.9 * across.Length)
            {
                gap = Math.Min(gap, across.Length);
            }
        }

        return gap;
    }

    private InputException TooFine(Point near) => new(
        $"the shapes near {body.Frame.Global(near).ToString(3)} are so thin or so many that a mesh of "
        + "them would be too "
        + "large. Make them thicker or fewer, or bring a mesh of your own.");
}
