namespace EitCluster.Geometry;

/// <summary>
/// The part of an annulus met by turning counter-clockwise from one angle to the other, so 350° to 10° spans 20°.
/// An inner radius of 0 makes a pie slice, and a full turn makes a ring.
/// </summary>
internal sealed record Sector(
    Point Center, double InnerRadius, double OuterRadius, double FromDegrees, double ToDegrees) : FlatShape
{
    /// <summary>In (0, 360].</summary>
    public double SweepDegrees
    {
        get
        {
            double sweep = Turn(ToDegrees);
            return sweep is < 1e-9 or > 360 - 1e-9 ? 360 : sweep;
        }
    }

    public override double Area =>
        Math.PI * SweepDegrees / 360 * (OuterRadius - InnerRadius) * (OuterRadius + InnerRadius);

    // On the bisector, at (2/3)(R³ − r³) sin(sweep/2) / area.
    public override Point Centroid =>
        Center + 2 * (Math.Pow(OuterRadius, 3) - Math.Pow(InnerRadius, 3)) * double.SinPi(SweepDegrees / 360)
        / (3 * Area) * Point.AtDegrees(FromDegrees + SweepDegrees / 2);

    public override bool Contains(Point point)
    {
        double radius = point.DistanceTo(Center);
        return radius >= InnerRadius && radius <= OuterRadius
            && Turn(double.RadiansToDegrees((point - Center).Angle)) <= SweepDegrees;
    }

    public override Curve[][] Rings()
    {
        var outer = new Arc(Center, OuterRadius, FromDegrees, SweepDegrees);
        var inner = new Arc(Center, InnerRadius, FromDegrees + SweepDegrees, -SweepDegrees);
        if (SweepDegrees == 360)
            return InnerRadius > 0 ? [[outer], [inner]] : [[outer]];
        (Segment back, Segment forth) = (new(outer.At(1), inner.At(0)), new(inner.At(1), outer.At(0)));
        return InnerRadius > 0 ? [[outer, back, inner, forth]] : [[outer, back, forth]];
    }

    public override FlatShape In(Frame frame) =>
        new Sector(frame.Local(Center), frame.Local(InnerRadius), frame.Local(OuterRadius), FromDegrees, ToDegrees);

    private double Turn(double degrees) => degrees - FromDegrees - 360 * Math.Floor((degrees - FromDegrees) / 360);
}
