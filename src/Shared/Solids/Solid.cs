using EitCluster.Geometry;

namespace EitCluster.Solids;

/// <summary>A point of a surface, and the unit normal that points out of the solid there.</summary>
internal readonly record struct SurfacePoint(Point Place, Point Normal);

/// <summary>A bounded part of space.</summary>
internal abstract record Solid : Shape
{
    /// <summary>
    /// In the domain's frame, points this close are one point. It forgives coordinates that went through single
    /// precision.
    /// </summary>
    public const double Tolerance = 5e-7;

    public override int Dimension => 3;

    /// <summary>The point of the surface that is nearest.</summary>
    public abstract SurfacePoint Nearest(Point point);

    public abstract override Solid In(Frame frame);

    public override double DistanceToOutline(Point point) => Nearest(point).Place.DistanceTo(point);

    /// <summary>Negative inside.</summary>
    public double SignedDistance(Point point) => Contains(point) ? -DistanceToOutline(point) : DistanceToOutline(point);

    /// <summary>
    /// Where the level ray from the upright axis through the centroid leaves the solid for the last time; null if it
    /// misses.
    /// </summary>
    public Point? SurfaceAt(double degrees, double z)
    {
        // Coming from outside, a step as long as the distance to the solid cannot pass through it.
        (Point origin, Point ray) = (Centroid with { Z = z }, Point.AtDegrees(degrees));
        (double along, double slack) = (2 * Bounds.Extent, 1e-13 * (Bounds.Extent + origin.Length));
        for (int step = 0; step < 10_000 && along > 0; step++)
        {
            double distance = SignedDistance(origin + along * ray);
            if (distance <= slack)
                return origin + along * ray;
            along -= distance;
        }

        return null;
    }
}

/// <summary>A solid that a formula gives, so that Gmsh can build it and a mesh can be curved onto it.</summary>
internal abstract record Primitive : Solid
{
    /// <summary>A width that the solid has nearly everywhere, such as a plate's or a rod's.</summary>
    public abstract double Thickness { get; }

    /// <summary>The smooth parts of the surface.</summary>
    public abstract Face[] Faces();

    public abstract override Primitive In(Frame frame);
}
