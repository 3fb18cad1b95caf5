using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>A place where two outlines run parallel and then curve apart, squeezing the current between them.</summary>
/// <param name="Radius">One over the rate at which they curve apart.</param>
/// <param name="IsCusp">They touch, and not at an end of either curve.</param>
internal sealed record Neck(Point Point, Point Across, double Radius, bool IsCusp)
{
    /// <summary>How far the outlines stay about as close as they are here.</summary>
    public double Length => Math.Sqrt(Across.Length * Radius);

    /// <summary>Every neck narrower than <paramref name="reach"/>, and some wider ones.</summary>
    public static List<Neck> All(Drawing drawing, double reach)
    {
        List<Neck> necks = [];
        foreach ((int index, (Curve curve, int owner, _)) in drawing.Strokes.Index())
        {
            foreach (int neighbour in curve is Segment ? [] : drawing.IndicesNear(curve.Bounds.Grown(reach)))
            {
                (Curve other, int otherOwner, _) = drawing.Strokes[neighbour];
                if ((otherOwner == owner && owner != Drawing.Layers) || (other is not Segment && neighbour > index))
                    continue;
                foreach (double t in curve.Approaches(other))
                {
                    if (At(curve, t, other, drawing.Tolerance) is { } neck)
                        necks.Add(neck);
                }
            }
        }

        return necks;
    }

    private static Neck? At(Curve curve, double t, Curve other, double tolerance)
    {
        Point point = curve.At(t);
        double u = other.Nearest(point);
        (Point across, Point heading) = (other.At(u) - point, other.Velocity(u) / other.Velocity(u).Length);
        double bend = curve.Curvature(t) - Math.Sign(curve.Velocity(t).Dot(heading)) * other.Curvature(u);
        double radius = 1 / Math.Abs(bend), gap = across.Length;
        bool facing = Math.Abs(across.Dot(heading)) <= gap / 10 + tolerance;
        if (!facing || radius > 10 || gap > radius)
            return null;

        // Tangent curves cannot be told apart over this distance.
        double fused = Math.Sqrt(tolerance * radius);
        bool EndsHere(Curve c) => c.At(0).DistanceTo(point) < fused || c.At(1).DistanceTo(point) < fused;
        return new Neck(point, across, radius, IsCusp: gap <= tolerance && !EndsHere(curve) && !EndsHere(other));
    }
}
