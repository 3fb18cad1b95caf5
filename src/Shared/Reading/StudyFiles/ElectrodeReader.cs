using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;
using EitCluster.Reading.Toml;
using EitCluster.SolidMeshing;
using EitCluster.Solids;
using EitCluster.Studies;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads the <c>[electrodes]</c> of a study or of a measurement file, in either dimension.</summary>
internal static class ElectrodeReader
{
    // The default is a share of the domain's half-width, so that a study means the same at any scale.
    private const double ContactLayerShare = 0.01;

    public static string[] Keys { get; } = [.. ArcReader.Keys, .. PatchReader.Keys, "regions", "contact_impedance"];

    /// <summary>The electrodes, and the domain, whose own mesh gains their contacts unless they are arcs.</summary>
    /// <param name="own">The file of that mesh.</param>
    public static (Domain Domain, Electrodes Electrodes) Read(Section section, Domain domain, GmshMesh? own)
    {
        double impedance = ReadContactImpedance(section, domain);
        if (section["regions"] is { } regions)
        {
            if (section.FirstOf([.. ArcReader.Keys, .. PatchReader.Keys]) is { } key)
                throw key.Fault("does not go with regions, which give the electrodes' places and sizes. Remove it.");
            return own is null
                ? throw regions.Fault(
                    "name parts of a mesh, but there is none. Add mesh = \"file.msh\" under [domain].")
                : On(domain.Mesh! with { Contacts = Contacts(regions, own) });
        }

        if (domain.Shape is not Solid body)
            return (domain, Arcs(section, domain, impedance));
        if (section.FirstOf(ArcReader.Keys) is { } flat)
        {
            throw flat.Fault("places electrodes round a flat domain, but this one is a solid. Write "
                + "rings = [{ count = 16, z = 0.1 }], with a diameter or a size in the domain's units.");
        }

        PatchElectrodes patches = PatchReader.Read(section, body, impedance);
        return domain.Mesh is { } mesh
            ? On(Imprinted(section, mesh, [.. patches.Patches(body).Cast<ProjectedPatch>()]))
            : (domain, patches);

        (Domain, Electrodes) On(Mesh wired) => (domain with { Mesh = wired }, new MeshElectrodes(wired, impedance));
    }

    private static Mesh Imprinted(Section section, Mesh mesh, ProjectedPatch[] patches)
    {
        Mesh imprinted = Imprint.On(mesh, patches);
        return Enumerable.Range(0, patches.Length).Except(imprinted.Contacts.Select(c => c.Electrode))
            .ToArray() is [int k, ..]
            ? throw section.Fault($"electrode {k + 1} finds no surface to lie on near {patches[k].Center.ToString(3)}. "
                + "Move it, or make it a physical surface of the mesh and name it in regions.")
            : imprinted;
    }

    private static ArcElectrodes Arcs(Section section, Domain domain, double impedance)
    {
        if (section.FirstOf(PatchReader.Keys) is { } solid)
            throw solid.Fault("is for electrodes on a solid, but the domain is flat. Give count or angles, and width.");
        (double[] angles, double width) = ArcReader.Read(section);
        var outline = (FlatShape)domain.Shape;
        foreach ((int k, double angle) in angles.Index())
        {
            if (outline.OutlineAt(angle - width / 2) is null || outline.OutlineAt(angle + width / 2) is null)
                throw section.Fault($"seen from the domain's centroid, there is no boundary behind electrode {k + 1}.");
        }

        var arcs = new ArcElectrodes(angles, width, impedance);
        try
        {
            _ = domain.Mesh?.With(arcs, outline);
        }
        catch (InputException e)
        {
            throw section.Fault(e.Message, section["width"]?.Node.Line);
        }

        return arcs;
    }

    private static Contact[] Contacts(Setting regions, GmshMesh own)
    {
        Setting[] names = regions.Items("[\"e1\", \"e2\", \"e3\"]");
        if (names.Length is < 2 or > Limits.Electrodes)
            throw regions.MustBe($"a list of at least 2, and within the limit of {Limits.Electrodes}");
        Dictionary<int, int> electrodeOf = [];
        foreach ((int k, Setting name) in names.Index())
        {
            foreach (int facet in RegionReader.Named(name, own.Borders.Value).Members)
            {
                if (facet < 0)
                    throw name.Fault($"{name.Typed} does not lie wholly on the mesh's boundary, as an electrode must.");
                if (!electrodeOf.TryAdd(facet, k) && electrodeOf[facet] != k)
                    throw name.Fault($"{name.Typed} overlaps {names[electrodeOf[facet]].Typed}. Give "
                        + "each electrode a group of its own.");
            }
        }

        int[]? touching = electrodeOf
            .SelectMany(pair => own.Mesh.NodesOf(pair.Key), (pair, node) => (Node: node, Electrode: pair.Value))
            .GroupBy(corner => corner.Node, (_, corners) => corners.Select(c => c.Electrode).Distinct().ToArray())
            .FirstOrDefault(electrodes => electrodes.Length > 1);
        if (touching is [int one, int other, ..])
        {
            regions.Owner!.File.Warn(regions, $"{names[one].Typed} and {names[other].Typed} touch, so that only their "
                + "contact impedance keeps them from a short circuit. If that is not meant, leave a gap between them.");
        }

        return [.. electrodeOf.Select(pair => new Contact(pair.Key, pair.Value)).OrderBy(c => (c.Electrode, c.Facet))];
    }

    // A contact impedance z resists as a layer of the background of thickness z·σ₀ does.
    private static double ReadContactImpedance(Section section, Domain domain)
    {
        double halfWidth = domain.Shape.Bounds.Extent / 2;
        if (section["contact_impedance"] is not { } impedance)
            return ContactLayerShare * halfWidth / domain.Conductivity;
        double unit = halfWidth / domain.Conductivity;
        (double least, double most) = (unit / Limits.ContactRatio, unit * Limits.ContactRatio);
        if (impedance.NonNegative() > most)
            throw impedance.MustBe($"within the limit of {most:G3} for this domain");
        if (impedance.Real() < least)
            section.File.Warn(impedance, $"is raised to {least:G3}, a perfect contact: less only adds round-off.");
        return Math.Max(impedance.Real(), least);
    }
}
