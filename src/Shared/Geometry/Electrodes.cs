namespace EitCluster.Geometry;

/// <summary>The electrodes on a body's boundary, in the order of their numbers.</summary>
internal abstract record Electrodes(double ContactImpedance)
{
    public abstract int Count { get; }

    public abstract Point[] Centers(Shape domain);

    /// <summary>Each electrode as a polyline on the boundary, for drawing.</summary>
    public abstract Point[][] Traces(Shape domain);
}
