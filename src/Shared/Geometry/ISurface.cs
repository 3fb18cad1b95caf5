namespace EitCluster.Geometry;

/// <summary>A smooth curve of the plane or surface of space, onto which a mesh can be curved.</summary>
internal interface ISurface
{
    /// <summary>A smooth function that vanishes on the surface and on its continuation, and its gradient.</summary>
    (double Value, Point Gradient) Level(Point point);
}
