using EitCluster.Meshing;

namespace EitCluster.Adaptivity;

/// <summary>The error that a mesh leaves in the expected map.</summary>
/// <param name="Norm">In the Frobenius norm.</param>
/// <param name="ReferenceUnknowns">Those of the finer basis that it was measured against.</param>
/// <param name="Limit">What kept refinement from reaching the tolerance; null if nothing did.</param>
internal sealed record MeshError(double Norm, int ReferenceUnknowns, string? Limit = null);

/// <summary>What a study is solved on.</summary>
/// <param name="Error">Null unless the mesh was refined for a tolerance, which measures it on the way.</param>
internal sealed record MeshChoice(Mesh Mesh, int Order, MeshError? Error = null);
