using System.CommandLine;
using System.Diagnostics;
using System.Text;
using EitCluster.Coordinator.Evaluations;
using EitCluster.Coordinator.Results;
using EitCluster.Evaluation;
using EitCluster.LinearAlgebra;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Bench.Speed;

/// <summary><c>eit evaluate</c> against sampling, and <c>eit serve</c> against an empty request.</summary>
internal static class LendingBenchmark
{
    private const int TimedRows = 10_000, Clients = 8;

    public static Command Create()
    {
        var command = new Command("lending", "Rates and memory of eit evaluate and eit serve.");
        command.SetAction(_ =>
        {
            DirectoryInfo scratch = Directory.CreateTempSubdirectory("eit-bench-");
            try
            {
                Study study = Cases.Example("disk-and-square").With(SolverKind.Reduced) with { Noise = null };
                Evaluate(study with { Frequencies = 16 }, scratch.FullName);
                Serve(study with { Frequencies = 8 }, scratch.FullName);
            }
            finally
            {
                scratch.Delete(recursive: true);
            }
        });
        return command;
    }

    private static Matrix Draws(Study study, int rows)
    {
        (var random, UniformLaw[] laws) = (new Random(1), [.. study.Pixels.Select(pixel => (UniformLaw)pixel.Law)]);
        return Matrix.Create(rows, laws.Length, (_, q) => double.Lerp(laws[q].Min, laws[q].Max, random.NextDouble()));
    }

    private static Process Start(Study study, string folder, string command, params string[] more)
    {
        string file = Path.Combine(folder, "case.toml");
        File.WriteAllText(file, StudyWriter.Text(study));
        return Process.Start(
            new ProcessStartInfo("dotnet", [WholeRun.Eit, command, file, .. more]) { RedirectStandardOutput = true })!;
    }

    private static void Evaluate(Study study, string folder)
    {
        ForwardModel model = new LentModel(study, "").Solver(TimedRows, 1).Model;
        using var rows = new ValueRows("", Draws(study, TimedRows));
        void Write() => new MapFile(model, rows).Write(folder, threads: 1, CancellationToken.None);
        double[] seconds =
            Clock.Fastest(SolverBenchmark.Sampling(model, study), () => Clock.Seconds(Write) / TimedRows);
        Console.WriteLine(
            $"On one core, {1 / seconds[0]:N0} samples/s, and {1 / seconds[1]:N0} rows/s to the disk: "
            + $"{100 * seconds[0] / seconds[1]:F0}%.");

        foreach (int count in (int[])[TimedRows, 20 * TimedRows])
        {
            string values = Path.Combine(folder, "values.npy");
            NpyFile.Write(values, Draws(study, count));
            using Process run = Start(study, folder, "evaluate", values, "--out", folder);
            long peak = WholeRun.PeakUntilExit(run), written = new FileInfo(Path.Combine(folder, MapFile.Name)).Length;
            Console.WriteLine($"{count:N0} rows: {written / 1e6:N0} MB written, and a peak of {peak / 1e6:N0} MB.");
        }
    }

    private static void Serve(Study study, string folder)
    {
        using Process server = Start(study, folder, "serve", "--listen", "127.0.0.1:0");
        try
        {
            string? url = null;
            while (url is null)
                url = server.StandardOutput.ReadLine()!.Split(' ').FirstOrDefault(word => word.Contains("://"));
            using var client =
                new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(url) };
            string row = string.Join(',', Draws(study, 1).Values);
            string weights =
                string.Join(',', Enumerable.Range(1, study.Currents * study.Currents).Select(k => 1.0 / k));
            string derivative = $",\"input\":[[{row}]],\"inWrt\":0,\"outWrt\":0";
            (string Route, string Members)[] requests =
            [
                ("InputSizes", ""), ("Evaluate", $",\"input\":[[{row}]]"),
                ("Gradient", $"{derivative},\"sens\":[{weights}]"), ("ApplyJacobian", $"{derivative},\"vec\":[{row}]"),
            ];
            double[] seconds = Clock.Fastest(
                [.. from request in requests from clients in (int[])[1, Clients] select Timer(
                    client, request, clients)]);
            Console.WriteLine(
                $"\n| Request | A second, one client | {Clients} clients | In evaluations |\n|---|---|---|---|");
            foreach (((string route, _), double[] each) in requests.Zip(seconds.Chunk(2)))
                Console.WriteLine($"| {route} | {1 / each[0]:N0} | {1 / each[1]:N0} | {each[0] / seconds[2]:F1} |");
        }
        finally
        {
            server.Kill();
        }
    }

    private static Func<double> Timer(HttpClient client, (string Route, string Members) request, int clients)
    {
        byte[] body = Encoding.UTF8.GetBytes($"{{\"name\":\"forward\"{request.Members}}}");
        return () => Clock.SecondsEach(
            count => Task.WaitAll(Enumerable.Range(0, clients).Select(_ => AskAsync(8 * count)))) / (8 * clients);

        async Task AskAsync(int times)
        {
            for (int i = 0; i < times; i++)
            {
                using var content = new ByteArrayContent(body);
                (await client.PostAsync(request.Route, content)).EnsureSuccessStatusCode().Dispose();
            }
        }
    }
}
