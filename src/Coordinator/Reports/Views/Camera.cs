using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Views;

/// <summary>A parallel view of some points.</summary>
internal sealed class Camera
{
    private readonly Point middle, up;
    private readonly double width;

    /// <param name="shown">They fill the view, but for a margin.</param>
    public Camera(Bearing bearing, IEnumerable<Point> shown)
    {
        (Bearing, up) = (bearing, bearing.Up);
        var seen = Box.Of([.. shown.Select(Turned)]);
        (middle, width) = (seen.Center, 1.04 * Math.Max(seen.Width, seen.Height));
        Aspect = Math.Clamp(1.04 * seen.Height / width, 0.5, 1);
    }

    public Bearing Bearing { get; }

    /// <summary>The view's height over its width.</summary>
    public double Aspect { get; }

    /// <summary>From the view's top left corner, in units of its width. Z grows towards the viewer.</summary>
    public Point Project(Point point) => (Turned(point) - middle) / width + new Point(0.5, Aspect / 2);

    private Point Turned(Point point) => new(point.Dot(Bearing.Right), -point.Dot(up), point.Dot(Bearing.Eye));
}
