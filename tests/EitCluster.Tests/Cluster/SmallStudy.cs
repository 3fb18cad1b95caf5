using EitCluster.Coordinator.Runs;
using EitCluster.Reading.StudyFiles;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Tests.Cluster;

/// <summary>Three disks on a coarse mesh, with as little as possible to do besides the samples.</summary>
internal static class SmallStudy
{
    public static Study Of(SolverKind solver, int nodes = 600) =>
        StudyReader.Read(Repository.Example("paper/three-disks")) with
        {
            MeshNodes = nodes,
            Frequencies = 7,
            Solver = new SolverSettings(solver),
            SfemDegree = 0,
            Detection = new DetectionSettings(Grid: 8),
            Noise = null,
        };

    public static ForwardModel Model(SolverKind solver, int nodes = 600) => RunPlan.Of(Of(solver, nodes)).Model;
}
