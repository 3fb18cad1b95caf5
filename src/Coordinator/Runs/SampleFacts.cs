using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using EitCluster.Meshing;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Runs;

/// <summary>
/// What determines a study's samples, in the words that a refusal shows. Titles, names, SFEM, noise and detection do
/// not, so they may change between runs. Checkpoints store these strings: their form is part of that format.
/// </summary>
internal static class SampleFacts
{
    public const string SolverKind = "solver.kind", MeshNodes = "mesh.nodes", MeshFile = "the mesh's file";

    private const int LongestShown = 200;

    public static IEnumerable<(string Name, string Value)> Of(Study study)
    {
        Mesh? own = study.Domain.Mesh;
        yield return ("the domain", own is null ? Brief(StudyWriter.Inline(study.Domain.Shape)) : Fingerprint(own));
        yield return ("domain.conductivity", $"{study.Domain.Conductivity:R}");
        yield return study.MeshTolerance is { } tolerance
            ? ("mesh.tolerance", $"{tolerance:R}")
            : (MeshNodes, $"{study.MeshNodes}");
        if (study.MeshOrder is not null && !study.HasGivenLinearMesh)
            yield return ("mesh.order", $"{study.GivenOrder}");
        foreach ((int b, KnownBackground background) in study.Backgrounds.Index())
        {
            if (own is null)
                yield return ($"the shape of background {b + 1}", Brief(StudyWriter.Inline(background.Shape)));
            yield return ($"the conductivity of background {b + 1}", $"{background.Conductivity:R}");
        }

        yield return ("the currents", study.Electrodes is { } electrodes
            ? Brief(StudyWriter.Inline(electrodes))
            : $"{study.Frequencies} frequencies");
        yield return ("the number of pixels", $"{study.Pixels.Count}");
        foreach ((int q, Pixel pixel) in study.Pixels.Index())
        {
            if (own is null)
                yield return ($"the shape of pixel {q + 1}", Brief(StudyWriter.Inline(pixel.Shape)));
            yield return ($"the conductivity of pixel {q + 1}", StudyWriter.Inline(pixel.Law));
        }
    }

    /// <summary>What the run made of the study. The mesh's size would show a mesher that works differently.</summary>
    public static IEnumerable<(string Name, string Value)> Of(RunPlan plan)
    {
        (Mesh mesh, SolverSettings solver) = (plan.Body.Mesh, plan.Study.Solver);
        if (!plan.Study.HasGivenLinearMesh)
            yield return ("mesh.order", $"{plan.Body.Basis.Order}");
        yield return ("the mesh", $"{mesh.Nodes.Length} nodes in {mesh.Cells.Length} {mesh.CellName}");
        if (plan.Meshed.Archive is { } archive)
            yield return (MeshFile, archive.Name);
        yield return (SolverKind, solver.Kind.Keyword());
        if (solver.Kind == Studies.SolverKind.Reduced)
            yield return ("solver.tolerance", $"{solver.Tolerance:R}");
    }

    public static string? Of(DrawTable? table) => table is not { Rows: var rows } ? null
        : $"{rows.Rows} rows with the fingerprint {Fingerprint(MemoryMarshal.AsBytes(rows.Values.AsSpan()))}";

    private static string Brief(string text) =>
        text.Length <= LongestShown ? text : $"{text[..60]}… (fingerprint {Fingerprint(Encoding.UTF8.GetBytes(text))})";

    private static string Fingerprint(Mesh mesh) =>
        "a mesh with the fingerprint "
        + Fingerprint(Bytes(mesh.Nodes.SelectMany(node => node.Coordinates(mesh.Dimension))))
        + Fingerprint(Bytes(mesh.Cells.SelectMany(Numbers)))
        + (mesh.Curving is { } curving ? Fingerprint(Bytes(curving.Bends.SelectMany(bends => bends ?? []))) : "")
        + (mesh.Contacts.Length > 0 ? Fingerprint(Bytes(mesh.Contacts)) : "");

    private static int[] Numbers(Simplex cell) =>
        [cell.A, cell.B, cell.C, cell.Region, .. cell is { Corners: 3, Layer: 0 } ? (int[])[] : [cell.D, cell.Layer]];

    private static ReadOnlySpan<byte> Bytes<T>(IEnumerable<T> numbers) where T : struct =>
        MemoryMarshal.AsBytes<T>(numbers.ToArray());

    private static string Fingerprint(ReadOnlySpan<byte> bytes) =>
        Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 6);
}
