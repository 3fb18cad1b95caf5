using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Studies;

namespace EitCluster.Adaptivity;

/// <summary>The meshes that follow from a study alone, before anything is solved.</summary>
internal static class StudyMeshes
{
    /// <summary>The user's own mesh, or else one with the number of nodes that the study asks for.</summary>
    public static Mesh Given(Study study) => study.Domain.Mesh is { } own
        ? study.Electrodes is ArcElectrodes arcs ? own.With(arcs, study.Domain.Shape) : own
        : Mesher.Build(
            study.Domain.Shape, [.. study.Pixels.Select(pixel => pixel.Shape)], study.MeshNodes,
                study.Electrodes as ArcElectrodes);
}
