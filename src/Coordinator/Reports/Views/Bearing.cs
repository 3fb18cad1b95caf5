using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Views;

/// <summary>A direction to look from, with z upright.</summary>
/// <param name="Azimuth">Degrees from +x. Between −90 and 0, the viewer stands in front and to the right.</param>
internal sealed record Bearing(double Azimuth, double Elevation)
{
    /// <summary>In order of preference.</summary>
    private static readonly Bearing[] Choices =
        [new(-62, 24), new(-28, 24), new(-45, 30), new(-75, 32), new(-15, 32), new(-62, 48), new(-28, 48)];

    public Point Right { get; } = Point.AtDegrees(Azimuth + 90);

    /// <summary>The unit vector towards the viewer.</summary>
    public Point Eye { get; } =
        Point.AtDegrees(Elevation).X * Point.AtDegrees(Azimuth) + new Point(0, 0, Point.AtDegrees(Elevation).Y);

    public Point Up => Eye.VectorProduct(Right);

    /// <summary>The one from which some things hide each other least.</summary>
    public static Bearing Showing(IEnumerable<Box> things)
    {
        Box[] largest = [.. things.OrderByDescending(box => box.Extent).Take(12)];
        return Choices.MinBy(bearing => largest.SelectMany((a, i) => largest[..i].Select(b =>
        {
            double apart = (a.Center - b.Center).VectorProduct(bearing.Eye).Length / ((a.Extent + b.Extent) / 2);
            return Math.Pow(Math.Max(0, 1 - apart), 2);
        })).Sum())!;
    }

    /// <summary>A surface's brightness under a lamp over the left shoulder, and a weaker one at the eye.</summary>
    public double Light(Point normal)
    {
        (normal, Point lamp) = (normal / (normal.Length + double.Epsilon), Eye - 0.5 * Right + 0.6 * Up);
        return 0.08 + 0.62 * Math.Max(0, normal.Dot(lamp) / lamp.Length) + 0.3 * Math.Max(0, normal.Dot(Eye));
    }
}
