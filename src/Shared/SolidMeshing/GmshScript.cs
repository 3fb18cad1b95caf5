using System.Text;
using EitCluster.Geometry;
using EitCluster.Solids;

namespace EitCluster.SolidMeshing;

/// <summary>The script that has Gmsh's OpenCASCADE kernel cut a body into fragments, and mesh them.</summary>
internal sealed class GmshScript
{
    private readonly StringBuilder text = new();

    private GmshScript()
    {
    }

    /// <param name="failures">
    /// How often Gmsh has failed on this body. Each time it gets another seed and method.
    /// </param>
    public static string Of(SolidBody body, EdgeLengths lengths, int failures)
    {
        var script = new GmshScript();
        script.Fragments(body);
        script.Sizes(lengths);

        // The frontal method gives the best triangles, but can fail at an ellipsoid's poles, where MeshAdapt does not.
        bool splines = body.Faces.Any(face => face.Owner is Ellipsoid);
        script.Line($"Mesh.RandomSeed = {failures + 1}; Mesh.Algorithm = {(splines == (failures == 1) ? 6 : 1)};");
        script.Line("Mesh.Algorithm3D = 1; Mesh.Optimize = 1; Mesh.OptimizeThreshold = 0.45; Mesh.Smoothing = 3;");
        return script.text.ToString();
    }

    private static string List(Point p) => FormattableString.Invariant($"{p.X:R}, {p.Y:R}, {p.Z:R}");

    private static string List(params double[] numbers) =>
        string.Join(", ", numbers.Select(number => FormattableString.Invariant($"{number:R}")));

    private void Line(string line) => text.Append(line).Append('\n');

    private void Fragments(SolidBody body)
    {
        Line($"SetFactory(\"OpenCASCADE\"); Geometry.ToleranceBoolean = {List(2 * Solid.Tolerance)};");
        Line("parts[] = {}; patches[] = {}; pins[] = {};");
        Volume(body.Domain);
        Line("body = v; skin[] = Abs(Boundary{ Volume{body}; });");
        foreach (Patch patch in body.Patches)
            Imprint(patch);
        foreach (Primitive background in body.Backgrounds)
        {
            Volume(background);
            Line(SolidLayout.IsStrictlyInside(background, body.Domain)
                ? "parts[] += v;"
                : "parts[] += BooleanIntersection{ Volume{v}; Delete; }{ Volume{body}; };");
        }

        foreach (Primitive pixel in body.Pixels)
        {
            Volume(pixel);
            Line("parts[] += v;");
        }

        // Faces that touch at a point must share a node there, or curving would push one through the other.
        List<Point> pins = [];
        foreach ((_, Point place, double gap) in body.Approaches)
        {
            if (gap > 2 * Solid.Tolerance || pins.Exists(pin => pin.DistanceTo(place) < 1e-3))
                continue;
            pins.Add(place);
            Line($"p = newp; Point(p) = {{{List(place)}}}; pins[] += p;");
        }

        if (body.Backgrounds.Length + body.Pixels.Length + body.Patches.Length > 0)
            Line("BooleanFragments{ Volume{body, parts[]}; Delete; }{ Surface{patches[]}; Point{pins[]}; Delete; }");
    }

    /// <summary>Leaves its tag in v.</summary>
    private void Volume(Primitive solid)
    {
        switch (solid)
        {
            case Ball ball:
                Line($"v = newv; Sphere(v) = {{{List(ball.Center)}, {List(ball.Radius)}}};");
                break;
            case Ellipsoid ellipsoid:
                Volume(new Ball(ellipsoid.Center, 1));
                Line($"Dilate{{{{{List(ellipsoid.Center)}}}, {{{List(ellipsoid.SemiAxes)}}}}}{{ Volume{{v}}; }}");
                for (int axis = 0; axis < 3; axis++)
                    Turn("Volume{v}", ellipsoid.Center, Point.Along(axis), ellipsoid.AnglesDegrees[axis]);
                break;
            case Prism prism:
                Surface(prism.Base, prism.Bottom);
                Line($"made[] = Extrude{{0, 0, {List(prism.Top - prism.Bottom)}}}{{ Surface{{s}}; }}; v = made[1];");
                break;
        }
    }

    /// <summary>Leaves its tag in s.</summary>
    private void Surface(FlatShape shape, double z)
    {
        if (shape is Disk disk)
        {
            Line($"s = news; Disk(s) = {{{List(disk.Center with { Z = z })}, {List(disk.Radius)}}};");
        }
        else if (shape is Ellipse(var center, var a, var b, var degrees))
        {
            Line($"s = news; Disk(s) = {{{List(center with { Z = z })}, {List(Math.Max(a, b), Math.Min(a, b))}}};");
            Turn("Surface{s}", center, Point.Along(2), a >= b ? degrees : degrees + 90);
        }
        else
        {
            Line("loops[] = {};");
            foreach (Curve[] ring in shape.Rings())
            {
                // OpenCASCADE's holes run the same way as the outline.
                Chain([.. ring.Select(curve => (curve is Arc { SweepDegrees: -360 } hole
                    ? hole with { SweepDegrees = 360 } : curve, 0.0, 1.0))], z);
                Line("l = newll; Curve Loop(l) = {curves[]}; loops[] += l;");
            }

            Line("s = news; Plane Surface(s) = {loops[]};");
        }
    }

    /// <summary>Parts of curves that follow each other, at one height. Leaves their tags in curves.</summary>
    private void Chain((Curve Curve, double From, double To)[] stretches, double z)
    {
        // Gmsh takes an arc by its ends, so it must be less than half a turn.
        (Curve Curve, Point From, Point To)[] pieces =
        [
            .. from stretch in stretches
               let count = 1 + (int)(stretch.Curve.TurnDegrees * (stretch.To - stretch.From) / 170)
               let step = (stretch.To - stretch.From) / count
               from t in Enumerable.Range(0, count).Select(i => stretch.From + i * step)
               select (stretch.Curve, stretch.Curve.At(t), stretch.Curve.At(t + step)),
        ];
        bool closed = pieces[^1].To.DistanceTo(pieces[0].From) < Solid.Tolerance;
        string Define(string tag, Point point) => $"Point({tag}) = {{{List(point with { Z = z })}}};";
        Line($"curves[] = {{}}; first = newp; {Define("first", pieces[0].From)} p = first;");
        foreach ((int i, (Curve curve, _, Point to)) in pieces.Index())
        {
            Line(closed && i == pieces.Length - 1 ? "q = first;" : $"q = newp; {Define("q", to)}");
            Line("c = newl; o = newp; " + curve switch
            {
                Arc arc => $"{Define("o", arc.Center)} Circle(c) = {{p, o, q}};",
                EllipseQuarter(var center, var u, var v) =>
                    $"{Define("o", center)} {Define("o + 1", center + (u.Length > v.Length ? u : v))} "
                    + "Ellipse(c) = {p, o, o + 1, q};",
                _ => "Line(c) = {p, q};",
            });
            Line("curves[] += c; p = q;");
        }
    }

    private void Imprint(Patch patch)
    {
        (Point center, Plate plate) = (patch.Center, patch.Plate);
        if (patch.IsOnCap)
        {
            (Point flat, Point half) = (center with { Z = 0 }, new(plate.HalfWidth, plate.HalfHeight));
            Surface(plate.IsRound ? new Disk(flat, half.X) : new Rectangle(flat - half, flat + half), center.Z);
            Line("patches[] += BooleanIntersection{ Surface{s}; Delete; }{ Volume{body}; };");
            return;
        }

        if (plate.IsRound)
        {
            // A sphere's poles are degenerate, so they are turned away from the rim.
            Volume(new Ball(center, plate.HalfWidth));
            Point hinge = Point.Along(2).VectorProduct(patch.Normal);
            if (hinge.Length > 0.1)
                Turn("Volume{v}", center, hinge, double.RadiansToDegrees(Math.Acos(patch.Normal.Z)));
        }
        else if (patch is WallPatch wall)
        {
            Chain([.. wall.Stretches()], wall.Bottom);
            Line("For i In {0 : #curves[] - 1}");
            Line($"made[] = Extrude{{0, 0, {List(wall.Top - wall.Bottom)}}}{{ Curve{{curves[i]}}; }};");
            Line("patches[] += made[1];\nEndFor");
            return;
        }
        else if (patch is ProjectedPatch projected)
        {
            Punch(projected);
        }

        Line("patches[] += BooleanIntersection{ Surface{skin[]}; }{ Volume{v}; Delete; };");
    }

    /// <summary>A box that holds a rectangular patch, and little of the body behind it. Leaves its tag in v.</summary>
    private void Punch(ProjectedPatch patch)
    {
        double depth = patch.Trace().Max(p => patch.Normal.Dot(patch.Center - p)) * 1.1 + patch.Plate.Narrowest / 10;
        (Point across, Point up) = (patch.Plate.HalfWidth * patch.Across, patch.Plate.HalfHeight * patch.Up);
        Line("p = newp; c = newl;");
        foreach ((int i, Point corner) in new[] { across + up, up - across, -across - up, across - up }.Index())
            Line($"Point(p + {i}) = {{{List(patch.Center - depth * patch.Normal + corner)}}};");
        for (int i = 0; i < 4; i++)
            Line($"Line(c + {i}) = {{p + {i}, p + {(i + 1) % 4}}};");
        Line("l = newll; Curve Loop(l) = {c : c + 3}; s = news; Plane Surface(s) = {l};");
        Line($"made[] = Extrude{{{List(2 * depth * patch.Normal)}}}{{ Surface{{s}}; }}; v = made[1];");
    }

    private void Turn(string entity, Point center, Point axis, double degrees)
    {
        if (degrees != 0)
            Line($"Rotate{{{{{List(axis)}}}, {{{List(center)}}}, {List(degrees)} * Pi / 180}}{{ {entity}; }}");
    }

    /// <summary>Spots of like size share a field, since Gmsh asks every field about every point.</summary>
    private void Sizes(EdgeLengths lengths)
    {
        static double Rounded(double x) => Math.Pow(2, Math.Round(6 * Math.Log2(x)) / 6);

        Line($"Mesh.MeshSizeMax = {List(lengths.Longest)}; Mesh.MeshSizeFromPoints = 0;");
        Line("Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MinimumCirclePoints = 9; Mesh.MinimumCurvePoints = 2;");
        Line("Mesh.LcIntegrationPrecision = 1e-4; p = newp; SetFactory(\"Built-in\");");
        int points = 0, fields = 0;
        foreach (var like in lengths.Spots.GroupBy(spot => (Rounded(spot.Length), Rounded(spot.Reach))))
        {
            (int first, double length, double reach) = (points, like.Min(s => s.Length), like.Max(s => s.Reach));
            foreach (Spot spot in like)
                Line($"Point(p + {points++}) = {{{List(spot.Center)}}};");
            (string distance, string size) = ($"Field[{++fields}]", $"Field[{++fields}]");
            Line($"{distance} = Distance; {distance}.PointsList = {{p + {first} : p + {points - 1}}};");
            Line($"{size} = Threshold; {size}.InField = {fields - 1}; {size}.SizeMin = {List(length)};");
            Line($"{size}.DistMin = {List(reach)}; {size}.DistMax = {List(reach + 4)};");
            Line($"{size}.SizeMax = {List(length + 4 * EdgeLengths.Slope)};");
        }

        string least = $"Field[{fields + 1}]";
        if (fields > 0)
            Line($"{least} = Min; {least}.FieldsList = {{2 : {fields} : 2}}; Background Field = {fields + 1};");
    }
}
