using EitCluster.Meshing;
using EitCluster.Reading.Toml;
using EitCluster.Studies;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads a study's <c>[mesh]</c>: a tolerance or a number of nodes, and perhaps an order.</summary>
internal static class MeshReader
{
    private const int FewestNodes = 100;

    // Round-off in L is not far below this.
    private const double LeastTolerance = 1e-12;

    public static string[] Keys { get; } = ["tolerance", "order", "nodes"];

    public static Study Read(Section section, Study study)
    {
        (Setting? tolerance, Setting? order, Setting? nodes) =
            (section["tolerance"], section["order"], section["nodes"]);
        Mesh? own = study.Domain.Mesh;
        if (tolerance is not null && nodes is not null && own is null)
            throw nodes.Fault("does not go with tolerance, which chooses the nodes. Remove one of them.");
        if (tolerance?.Fraction() < LeastTolerance)
            throw tolerance.MustBe($"at least the limit of {LeastTolerance:0e0}", "Less would be lost in round-off.");

        int wanted = nodes?.Count(FewestNodes, Limits.Nodes) ?? study.MeshNodes;
        study = study with
        {
            MeshNodes = own?.Nodes.Length ?? wanted,
            MeshOrder = order?.Count(1, Limits.MeshOrder),
            MeshTolerance = tolerance?.Fraction() ?? (own is null && nodes is null ? DefaultTolerance(study) : null),
            MeshIsDefault = own is null && section.FirstOf(Keys) is null,
        };
        if (nodes is not null && own is not null)
            section.File.Warn(nodes, "is not used: the domain's own mesh is taken as it is.");
        if (study.MeshOrder < study.GivenOrder)
            section.File.Warn(order!, $"is raised to {study.GivenOrder}, the order of the domain's own mesh.");
        return study;
    }

    private static double DefaultTolerance(Study study)
    {
        bool isRough = study.Electrodes is not null || study.Pixels.Any(pixel => pixel.Law is FieldLaw);
        return study.Dimension == 2 ? isRough ? 1e-4 : 1e-6 : isRough ? 1e-3 : 1e-4;
    }
}
