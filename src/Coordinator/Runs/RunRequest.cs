using EitCluster.Coordinator.Commands;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Runs;

/// <summary>What the user asked of <c>eit run</c>.</summary>
/// <param name="Study">As its file has it. The solver is chosen for this, so a longer run keeps the same one.</param>
/// <param name="Sampling">The study's, as the command line changed it.</param>
internal sealed record RunRequest(Study Study, SamplingSettings Sampling, string Folder, ClusterOptions Cluster);
