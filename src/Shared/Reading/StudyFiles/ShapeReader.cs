using EitCluster.Geometry;
using EitCluster.Reading.Toml;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads the <c>shape</c> of a pixel, a background or the domain, with the keys that go with it.</summary>
internal static class ShapeReader
{
    private static readonly OrderedDictionary<string, string[]> FlatKeys = new()
    {
        ["disk"] = ["center", "radius"],
        ["ellipse"] = ["center", "semi_axes", "angle"],
        ["rectangle"] = ["min", "max"],
        ["polygon"] = ["vertices"],
        ["sector"] = ["center", "radii", "angles"],
    };

    private static readonly OrderedDictionary<string, string[]> SolidKeys = new()
    {
        ["ball"] = ["center", "radius"],
        ["ellipsoid"] = ["center", "semi_axes", "angles"],
        ["box"] = ["min", "max"],
        ["cylinder"] = ["center", "radius", "z"],
    };

    public static string[] Keys { get; } =
        ["shape", .. FlatKeys.Values.Concat(SolidKeys.Values).SelectMany(keys => keys).Distinct()];

    /// <summary>That of a pixel or a background, which must have the domain's dimension.</summary>
    public static Shape OfPart(Section part, int dimension)
    {
        Setting shape = part.Required("shape", dimension == 2 ? "\"disk\"" : "\"ball\"");
        string kind = KindOf(shape);
        if (dimension == 2 && (SolidKeys.ContainsKey(kind) ? shape : part["z"]) is { } solid)
        {
            throw solid.Fault(
                $"{(solid == shape ? $"{shape.Typed} is a solid" : "makes it a prism")}, but the domain is "
                + "flat. For a 3-D body, give [domain] a solid too, such as shape = \"ball\".");
        }

        return dimension == 3 && FlatKeys.ContainsKey(kind) && part["z"] is null
            ? throw shape.Fault($"{shape.Typed} is flat, but the domain is a solid. Add z = [bottom, top] to make it a "
                + $"prism, or choose from: {string.Join(", ", SolidKeys.Keys)}.")
            : Read(part, kind, isDomain: false);
    }

    /// <summary>The domain is centred on the origin, and is the unit disk, unless it says otherwise.</summary>
    public static Shape OfDomain(Section domain) =>
        Read(domain, domain["shape"] is { } shape ? KindOf(shape) : "disk", isDomain: true);

    private static string KindOf(Setting shape)
    {
        string? meant = shape.Text().Trim().ToLowerInvariant() switch
        {
            "circle" => "disk",
            "square" => "rectangle",
            "sphere" => "ball",
            "cube" or "cuboid" or "brick" => "box",
            "prism" =>
                throw shape.Fault($"{shape.Typed} is not known. Name its flat shape, and add z = [bottom, top]."),
            _ => null,
        };
        return meant is null
            ? shape.OneOf([.. FlatKeys.Keys, .. SolidKeys.Keys])
            : throw shape.Fault($"{shape.Typed} is not known. Did you mean \"{meant}\"?");
    }

    private static Shape Read(Section section, string kind, bool isDomain)
    {
        string[] own = SolidKeys.GetValueOrDefault(kind) ?? FlatKeys[kind];
        if (section.FirstOf(Keys.Except(["shape", .. own, FlatKeys.ContainsKey(kind) ? "z" : ""])) is { } foreign)
            throw foreign.Fault($"does not go with shape = \"{kind}\", whose keys are {string.Join(", ", own)}.");
        return kind switch
        {
            "ball" => SolidReader.Ball(section, isDomain),
            "ellipsoid" => SolidReader.Ellipsoid(section, isDomain),
            "box" => SolidReader.Box(section),
            _ when kind == "cylinder" || section["z"] is not null =>
                SolidReader.Prism(section, ReadFlat(section, kind, isDomain)),
            _ => ReadFlat(section, kind, isDomain),
        };
    }

    private static FlatShape ReadFlat(Section section, string kind, bool isDomain)
    {
        if (section["z"] is not null
            && section.FirstOf("center", "min", "max") is { IsList: true } point && point.Items("").Length == 3)
        {
            throw point.MustBe("x and y alone", "The heights are in z = [bottom, top].");
        }

        Point Center() =>
            isDomain && section["center"] is null ? default : section.Required("center", "[0.35, 0.2]").Point();
        return kind switch
        {
            "ellipse" => ReadEllipse(section, Center()),
            "rectangle" => ReadRectangle(section),
            "polygon" => ReadPolygon(section),
            "sector" => ReadSector(section, Center()),
            _ when isDomain && section["radius"] is null => new Disk(Center(), 1),
            _ => new Disk(Center(), section.Required("radius", "0.25").Positive()),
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
