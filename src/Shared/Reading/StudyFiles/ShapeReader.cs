using EitCluster.Geometry;
using EitCluster.Reading.Toml;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads the <c>shape</c> of a pixel or of the domain, with the keys that go with it.</summary>
internal static class ShapeReader
{
    private static readonly OrderedDictionary<string, string[]> KeysOfShape = new()
    {
        ["disk"] = ["center", "radius"],
        ["ellipse"] = ["center", "semi_axes", "angle"],
        ["rectangle"] = ["min", "max"],
        ["polygon"] = ["vertices"],
        ["sector"] = ["center", "radii", "angles"],
    };

    public static string[] Keys { get; } = ["shape", .. KeysOfShape.Values.SelectMany(keys => keys).Distinct()];

    public static Shape OfPixel(Section pixel)
    {
        string kind = KindOf(pixel.Required("shape", "\"disk\""));
        return Read(pixel, kind, () => pixel.Required("center", "[0.35, 0.2]").Point());
    }

    /// <summary>The domain is centred on the origin, and is the unit disk, unless it says otherwise.</summary>
    public static Shape OfDomain(Section domain)
    {
        string kind = domain["shape"] is { } shape ? KindOf(shape) : "disk";
        return Read(domain, kind, () => domain["center"]?.Point() ?? default, defaultRadius: 1);
    }

    private static string KindOf(Setting shape) => shape.Text().Trim().ToLowerInvariant() switch
    {
        "circle" => throw shape.Fault($"{shape.Typed} is not known. Did you mean \"disk\"?"),
        "square" => throw shape.Fault($"{shape.Typed} is not known. Did you mean \"rectangle\"?"),
        _ => shape.OneOf([.. KeysOfShape.Keys]),
    };

    private static Shape Read(Section section, string kind, Func<Point> center, double? defaultRadius = null)
    {
        string[] own = KeysOfShape[kind];
        if (section.FirstOf(Keys.Except(["shape", .. own])) is { } foreign)
            throw foreign.Fault($"does not go with shape = \"{kind}\", whose keys are {string.Join(", ", own)}.");
        return kind switch
        {
            "disk" when section["radius"] is null && defaultRadius is { } radius => new Disk(center(), radius),
            "disk" => new Disk(center(), section.Required("radius", "0.25").Positive()),
            "ellipse" => ReadEllipse(section, center()),
            "rectangle" => ReadRectangle(section),
            "polygon" => ReadPolygon(section),
            _ => ReadSector(section, center()),
        };
    }

    private static Ellipse ReadEllipse(Section section, Point center)
    {
        (Setting a, Setting b) = section.Required("semi_axes", "[0.3, 0.15]").Pair("[0.3, 0.15]");
        return new Ellipse(center, a.Positive(), b.Positive(), section["angle"]?.Degrees() ?? 0);
    }

    private static Rectangle ReadRectangle(Section section)
    {
        (Setting lower, Setting upper) = (section.Required("min", "[0, 0]"), section.Required("max", "[0.4, 0.2]"));
        (Point min, Point max) = (lower.Point(), upper.Point());
        return min.X < max.X && min.Y < max.Y
            ? new Rectangle(min, max)
            : throw lower.Fault($"{min} must be below max {max} in both x and y. They are the lower left and upper "
                + "right corners.");
    }

    private static Polygon ReadPolygon(Section section)
    {
        const string Example = "[[0, 0], [0.4, 0], [0, 0.3]]";
        Setting vertices = section.Required("vertices", Example);
        Point[] typed = [.. vertices.Items(Example).Select(v => (v with { Name = "each of the vertices" }).Point())];

        // Open or closed, in either direction and from any vertex, a polygon must give the same mesh. So it is kept
        // open and counter-clockwise, and starts at its leftmost vertex.
        Point[] ring = [.. typed.Where((vertex, i) => vertex != typed[(i + 1) % typed.Length])];
        if (ring.Length < 3)
            throw vertices.Fault($"must hold at least 3 different points, got {ring.Length}.");
        if (ring.Length > Limits.Vertices)
            throw vertices.Fault($"holds {ring.Length:N0} points, more than the limit of {Limits.Vertices:N0}.");
        if (new Polygon(ring).SignedArea < 0)
            Array.Reverse(ring);
        int first = Enumerable.Range(0, ring.Length).MinBy(i => (ring[i].X, ring[i].Y));
        return new Polygon([.. ring[first..], .. ring[..first]]);
    }

    private static Sector ReadSector(Section section, Point center)
    {
        const string Radii = "[0.1, 0.3]", Angles = "[0, 90]";
        (Setting radii, Setting angles) = (section.Required("radii", Radii), section.Required("angles", Angles));
        ((Setting inner, Setting outer), (Setting from, Setting to)) = (radii.Pair(Radii), angles.Pair(Angles));
        var sector = new Sector(center, inner.NonNegative(), outer.Positive(), from.Degrees(), to.Degrees());
        if (sector.InnerRadius >= sector.OuterRadius)
            throw radii.Fault($"must be [inner, outer] with inner below outer, got [{inner.Typed}, {outer.Typed}].");
        if (Math.Abs(sector.ToDegrees - sector.FromDegrees) is < 1e-6 or > 360 + 1e-9)
            throw angles.Fault($"must be more than 0 and at most 360 degrees apart, got [{from.Typed}, {to.Typed}].");
        return sector;
    }
}
