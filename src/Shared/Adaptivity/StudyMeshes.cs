using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.SolidMeshing;
using EitCluster.Solids;
using EitCluster.Studies;

namespace EitCluster.Adaptivity;

/// <summary>The meshes that follow from a study alone, before anything is solved.</summary>
internal static class StudyMeshes
{
    // A coarse mesh's longest edge, in radii of the domain.
    private const double FlatEdge = 0.5, SolidEdge = 0.7;

    // Rings at the ends of flat electrodes. L hardly needs them, but Λ(σ₀) does.
    private const int ElectrodeRings = 2;

    /// <summary>The user's own mesh, or else one with the number of nodes that the study asks for.</summary>
    public static Mesh Given(Study study)
    {
        (Shape domain, int nodes, bool curved) = (study.Domain.Shape, study.MeshNodes, study.GivenOrder > 1);
        var arcs = study.Electrodes as ArcElectrodes;
        if (study.Domain.Mesh is { } own)
            return arcs is null ? own : own.With(arcs, domain);
        if (study.Dimension == 2)
            return Mesher.Build(domain, Pixels(study), nodes, arcs, Backgrounds(study), curved);
        Mesh solid = SolidMesher.WithNodes(domain, Backgrounds(study), Pixels(study), study.Electrodes, nodes);
        return curved ? solid : solid with { Curving = null };
    }

    /// <summary>The user's own mesh, or else the coarsest that follows the shapes and carries the currents.</summary>
    public static Mesh Coarse(Study study, int order)
    {
        if (study.Domain.Mesh is not null)
            return Given(study);

        // A background that is solved for needs some four unknowns to each wave of the fastest current.
        Shape domain = study.Domain.Shape;
        bool carriesWaves = study.Electrodes is null && Discretisation.ClosedForm(study) is null;
        double Wall(double girth) => carriesWaves ? order * girth / (4.5 * study.Frequencies) : girth;
        if (domain is not FlatShape flat)
        {
            double radius = Math.Cbrt(domain.Measure / (4 * Math.PI / 3));
            double edge = Math.Min(SolidEdge * radius, Wall(Math.Tau * radius));

            // A sleeve round a prism's edge is as long as the cells there. Many pixels cut their edges short anyway.
            double[] inPixels = [.. Pixels(study)
                .Select(pixel => pixel is Prism && study.Pixels.Count < 8 ? pixel.Bounds.Extent / 2 : edge)];
            return SolidMesher.Build(
                domain, Backgrounds(study), Pixels(study), study.Electrodes, edge, inPixels,
                accuracy: study.MeshTolerance ?? 1);
        }

        Mesh mesh = Mesher.Coarse(
            flat,
            Pixels(study),
            Backgrounds(study),
            study.Electrodes as ArcElectrodes,
            FlatEdge * Math.Sqrt(flat.Area / Math.PI),
            Wall(Drawing.Perimeter(flat)));
        if (study.Electrodes is null)
            return mesh;

        var refinement = new MeshRefinement(mesh);
        (int, Point[])[] ends = [.. Ridge.All(mesh).Where(r => r.EndsElectrode).Select(r => (r.Nodes[0], (Point[])[]))];
        for (int ring = 0; ring < ElectrodeRings; ring++)
            refinement.Ring(ends, ErrorMap.RingRatio);
        return refinement.ToMesh();
    }

    private static Shape[] Pixels(Study study) => [.. study.Pixels.Select(pixel => pixel.Shape)];

    private static Shape[] Backgrounds(Study study) => [.. study.Backgrounds.Select(background => background.Shape)];
}
