namespace EitCluster.Geometry;

/// <summary>A stretch of a curve that turns through a quarter at most.</summary>
internal sealed record CurvePart(Curve Whole, double From, double To) : Curve
{
    public override Box Bounds => Whole.Bounds;

    public override double TurnDegrees => Whole.TurnDegrees;

    public override Point At(double t) => Whole.At(double.Lerp(From, To, t));

    public override Point Velocity(double t) => (To - From) * Whole.Velocity(double.Lerp(From, To, t));

    public override double Curvature(double t) => Whole.Curvature(double.Lerp(From, To, t));

    public override double Nearest(Point point) => Math.Clamp((Whole.Nearest(point) - From) / (To - From), 0, 1);

    public override (double Value, Point Gradient) Level(Point point) => Whole.Level(point);
}
