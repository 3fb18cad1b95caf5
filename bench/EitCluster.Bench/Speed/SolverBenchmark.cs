using System.CommandLine;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward;
using EitCluster.LinearAlgebra.Kernels;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Bench.Speed;

/// <summary>
/// Each solver's samples per second on one core, drawing and merging included, against the baseline's.
/// </summary>
internal static class SolverBenchmark
{
    private static readonly SolverKind[] All = [SolverKind.Full, SolverKind.Condensed, SolverKind.Reduced];

    public static Command Create()
    {
        var only =
            new Option<string>("--only") { HelpName = "STUDY", Description = "Just this study, such as one-disk." };
        var command =
            new Command("solvers", "Samples per second per core, against the baseline.") { Baseline.Option, only };
        command.SetAction(parsed => Run(Baseline.From(parsed), parsed.GetValue(only)));
        return command;
    }

    private static void Run(Baseline baseline, string? only)
    {
        (string Name, Study Study, SolverKind[] Solvers)[] cases =
        [
            .. from name in (string[])["one-disk", "l-shape", "three-disks", "disk-and-square"]
               select (name, Cases.Example(name), All),
            ("field", Cases.Field(), All[..2]),
        ];
        Console.WriteLine($"{Tile.VectorBits}-bit vectors\n");
        Console.WriteLine("| Study | Solver | Unknowns | Samples/s | GFLOP/s | Baseline's samples/s | Ratio |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach ((string name, Study study, SolverKind[] solvers) in cases.Where(c => c.Name == (only ?? c.Name)))
        {
            var meshed = MeshedStudy.Of(study);
            Discretisation body = meshed.Body;
            ForwardModel[] models = [.. solvers.Select(kind => RunPlan.Of(study.With(kind), meshed).Model)];
            double[] seconds =
                Clock.Fastest([.. models.Select(m => Sampling(m, study)), () => baseline.SecondsPerSample(body.Mesh)]);
            double reference = seconds[^1];
            foreach ((ForwardModel model, double each) in models.Zip(seconds))
            {
                Console.WriteLine(
                    $"| {name} | {model.Kind.Keyword()} | {model.Unknowns:N0} | {1 / each:N0} "
                    + $"| {model.FlopsPerSample / each / 1e9:F0} | {1 / reference:F1} | {reference / each:#,0.#}× |");
            }
        }
    }

    private static Func<double> Sampling(ForwardModel model, Study study)
    {
        var sampler = new UnitSampler(model, new SamplingPlan(study.Sampling, model.Currents, blocks: 1));
        return () => Clock.SecondsEach(count => sampler.Compute(new WorkUnit(0, 0, count)));
    }
}
