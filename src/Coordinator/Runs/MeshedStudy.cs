using EitCluster.Adaptivity;
using EitCluster.Forward;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Runs;

/// <summary>A study on the mesh that it runs on.</summary>
/// <param name="Error">Known already if the mesh was refined for a tolerance.</param>
/// <param name="Archive">Null if the study alone fixes the mesh, on any machine.</param>
internal sealed record MeshedStudy(
    Discretisation Body, PixelLaws Laws, RandomConductivity Conductivity, MeshError? Error, MeshArchive? Archive)
{
    public TabledDraws? Draws { get; } = TabledDraws.Of(Body.Study, Conductivity);

    /// <param name="stored">The mesh of an earlier run of this study; by default one is made.</param>
    public static MeshedStudy Of(Study study, MeshChoice? stored = null)
    {
        (MeshChoice choice, PixelLaws laws) =
            stored is null ? MeshDesign.Choose(study) : (stored, new PixelLaws(study, stored.Mesh));
        var body = Discretisation.Of(study, choice.Mesh, choice.Order);
        bool isFixed = study.MeshTolerance is null && (study.Dimension == 2 || study.Domain.Mesh is not null);
        return new MeshedStudy(body, laws, laws.On(body.Basis), choice.Error, isFixed ? null : new MeshArchive(choice));
    }
}
