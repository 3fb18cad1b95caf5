namespace EitCluster.Geometry;

/// <summary>A bounded part of the plane or of space: the domain, a known background or a pixel.</summary>
internal abstract record Shape
{
    public abstract int Dimension { get; }

    /// <summary>The area or the volume.</summary>
    public abstract double Measure { get; }

    public abstract Point Centroid { get; }

    public abstract Box Bounds { get; }

    /// <summary>Points of the outline itself may fall on either side.</summary>
    public abstract bool Contains(Point point);

    /// <summary>The same shape in the frame's coordinates.</summary>
    public abstract Shape In(Frame frame);

    public abstract double DistanceToOutline(Point point);
}
