using EitCluster.Adaptivity;
using EitCluster.Evaluation;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Runs;

/// <summary>
/// The solves on the whole mesh that check a run. They need no model, so they go on while it is built.
/// </summary>
/// <param name="Sample">The conductivities of the run's first sample.</param>
/// <param name="Map">That sample's L, according to the <c>full</c> solver.</param>
internal sealed record SecondOpinion(double[] Sample, Matrix Map, MeshError? MeshError)
{
    public static SecondOpinion Of(Study study, MeshedStudy meshed)
    {
        RandomConductivity conductivity = meshed.Conductivity;
        double[] point = new SamplingPlan(study.Sampling, study.Currents, blocks: 1).Point(0, conductivity.Variables);
        double[] sample = new double[conductivity.Cells];
        if (meshed.Draws is { } draws)
            new Variables(conductivity).ToCells(draws.Rows.Row(0), sample);
        else
            conductivity.Evaluate(point, sample);
        var full = FullModel.Of(meshed.Body, conductivity);
        return new SecondOpinion(
            sample, full.Map(sample), meshed.Error ?? MeshDesign.ErrorOf(meshed.Body, meshed.Laws, full));
    }
}
