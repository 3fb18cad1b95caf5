using System.CommandLine;
using EitCluster.Coordinator.Runs;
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
        var mesh = new Option<FileInfo>("--solid-mesh") { Description = "The baseline's mesh of three-balls." };
        var command = new Command("solvers", "Samples per second per core, against the baseline and dgemm.")
        {
            Baseline.Option, Cases.Only, mesh,
        };
        command.SetAction(parsed =>
        {
            (string Name, Func<Study> Study, SolverKind[] Solvers)[] cases =
            [
                .. from name in (string[])["one-disk", "three-disks", "l-shape", "disk-and-square"]
                   select (name, (Func<Study>)(() => Cases.Example(name)), All),
                ("linear", () => Cases.Example("disk-and-square").Linear(), All),
                ("field", Cases.Field, All[..2]),
                .. from file in (FileInfo?[])[parsed.GetValue(mesh)]
                   where file is not null
                   select ("three-balls", (Func<Study>)(() => Cases.ThreeBallsOn(file)), All),
            ];
            Console.WriteLine($"{Tile.VectorBits}-bit vectors\n");
            Console.WriteLine(
                "| Study | Solver | Unknowns | Samples/s | GFLOP/s | Of dgemm | Baseline's samples/s | Ratio |");
            Console.WriteLine("|---|---|---|---|---|---|---|---|");
            foreach ((string name, Func<Study> study, SolverKind[] solvers) in cases.Where(c => parsed.Wants(c.Name)))
                Run(Baseline.From(parsed), name, study(), solvers);
        });
        return command;
    }

    private static void Run(Baseline baseline, string name, Study study, SolverKind[] solvers)
    {
        var meshed = MeshedStudy.Of(study);
        ForwardModel[] models = [.. solvers.Select(kind => RunPlan.Of(study.With(kind), meshed).Model)];
        double[] seconds = Clock.Fastest(
        [
            .. models.Select(model => Sampling(model, study)),
            OpenBlas.IsInstalled ? OpenBlas.SecondsPerFlop : () => double.NaN,
            baseline.Timer(study),
        ]);
        (double dgemm, double reference) = (seconds[^2], seconds[^1]);
        foreach ((ForwardModel model, double each) in models.Zip(seconds))
        {
            Console.WriteLine(
                $"| {name} | {model.Kind.Keyword()} | {model.Unknowns:N0} | {1 / each:#,0.#} "
                + $"| {model.FlopsPerSample / each / 1e9:F0} | {100 * dgemm * model.FlopsPerSample / each:F0}% "
                + $"| {1 / reference:F1} | {reference / each:#,0.##}× |");
        }
    }

    /// <summary>Times one sample.</summary>
    public static Func<double> Sampling(ForwardModel model, Study study)
    {
        var sampler = new UnitSampler(model, new SamplingPlan(study.Sampling, model.Currents, blocks: 1));
        return () => Clock.SecondsEach(count => sampler.Compute(new WorkUnit(0, 0, count)));
    }
}
