using EitCluster.Coordinator.Runs;
using EitCluster.Evaluation;
using EitCluster.Sampling;
using EitCluster.Shell;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Worker;

namespace EitCluster.Coordinator.Evaluations;

/// <summary>A study on the mesh that a run would use, as a function of its variables.</summary>
internal sealed class LentModel
{
    /// <param name="source">The study's file, for messages.</param>
    public LentModel(Study study, string source)
    {
        if (study.Pixels.All(pixel => pixel.Law is ConstantLaw))
        {
            throw new InputException(
                $"{source}: every conductivity is constant, so there is nothing to vary. Give each pixel that is to "
                + "vary a law over its usual values, such as { law = \"uniform\", min = 0.5, max = 4 }.");
        }

        (Study, Meshed) = (study, MeshedStudy.Of(study));
        Variables = new Variables(Meshed.Conductivity);
    }

    public Study Study { get; }

    public MeshedStudy Meshed { get; }

    public Variables Variables { get; }

    /// <summary>The solver that is cheapest for about this many cases, and how many threads have room for it.</summary>
    public (ForwardModel Model, int Threads) Solver(long cases, int threads)
    {
        ForwardModel model = SolverChoice.Of(Meshed.Body, Meshed.Conductivity, Study.Solver, cases).Model;
        return (model is ReducedModel reduced ? reduced.Widened() : model,
            Memory.ThreadsThatFit(model, new SamplingPlan(new SamplingSettings(), model.Currents, blocks: 1), threads));
    }

    public void Describe(TextWriter output, ForwardModel model)
    {
        output.WriteLine(Study.Title.Printable());
        output.Entry("variables", $"{Variables.Count:N0}: {Variables.Describe(Study)}");
        output.Entry("mesh",
            $"{Meshed.Body.Basis.Count:N0} unknowns of order {Meshed.Body.Basis.Order}, {model.Currents:N0} currents");
        output.Entry(
            "solver",
            $"{model.Kind.Keyword()}, {model.Unknowns:N0} unknowns"
            + (model is ReducedModel { Exact.Kind: var exact } ? $"; outside the laws' range, {exact.Keyword()}" : ""));
    }
}
