using System.CommandLine;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using EitCluster.Bench.Speed;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Cluster;

namespace EitCluster.Bench.Cluster;

/// <summary>A heavy model's way to a worker process over TLS, against a plain TLS stream of the same length.</summary>
internal static partial class TransferBenchmark
{
    public static Command Create()
    {
        var size = new Option<double>("--gigabytes") { DefaultValueFactory = _ => 1 };
        var repeats = new Option<int>("--rounds") { DefaultValueFactory = _ => 3 };
        var command = new Command("transfer", "How fast, and in how much memory, a heavy model reaches a worker.")
        {
            size,
            repeats,
        };
        command.SetAction(async parsed =>
        {
            CondensedModel model = Heavy((long)(parsed.GetValue(size) * 1e9));
            double bytes = ModelCodec.Encode(model).Length;
            DirectoryInfo scratch = Directory.CreateTempSubdirectory("eit-bench-");
            (string keys, string cache) =
                (Path.Combine(scratch.FullName, "keys"), Path.Combine(scratch.FullName, "cache"));
            Credentials.Generate(keys);
            Arrival[][] rounds = [[], [], [], []];
            for (int round = 0; round < parsed.GetValue(repeats); round++)
            {
                Directory.CreateDirectory(cache).Delete(recursive: true);
                Arrival[] inTurn =
                [
                    PlainStream((long)bytes, Credentials.Load(keys)),
                    await Ship(model, keys),
                    await Ship(model, keys, "--cache", cache),
                    await Ship(model, keys, "--cache", cache),
                ];
                rounds = [.. rounds.Zip(inTurn, (earlier, latest) => (Arrival[])[.. earlier, latest])];
            }

            scratch.Delete(recursive: true);

            Print(rounds, bytes);
        });
        return command;
    }

    /// <summary>A row for each set of repeats: its best time, and its worst of everything else.</summary>
    private static void Print(Arrival[][] rows, double bytes)
    {
        Console.WriteLine(
            $"| A model of {bytes / 1e6:N0} MB | MB/s | Of the plain stream | Sent MB | Peak over size |");
        Console.WriteLine("|---|---|---|---|---|");
        string[] names = ["A plain TLS stream", "To a worker", "To a worker and its cache", "From that cache"];
        double plain = rows[0].Min(arrival => arrival.Seconds);
        foreach ((string name, Arrival[] row) in names.Zip(rows))
        {
            double seconds = row.Min(arrival => arrival.Seconds);
            Console.WriteLine(
                $"| {name} | {bytes / 1e6 / seconds:N0} | {100 * plain / seconds:F0}% "
                + $"| {row.Max(arrival => arrival.Sent) / 1e6:N0} | {row.Max(arrival => arrival.Peak) / bytes:F2} |");
        }
    }

    /// <summary>
    /// The model of ball-field, with each quadrature point split in many until it is as large as asked.
    /// </summary>
    private static CondensedModel Heavy(long bytes)
    {
        var light = (CondensedModel)RunPlan.Of(Cases.Example("ball-field").With(SolverKind.Condensed)).Model;
        (ElementSystem points, Expansion field) = (light.Operator.Anomaly, light.Conductivity.Pixels[0]);
        int parts =
            (int)Math.Ceiling((double)bytes / sizeof(double) / (points.Values.Length + field.Modes.Values.Length));
        int size = points.UnknownsOf(0).Length, count = parts * points.Count;
        Matrix Split(Matrix rows) => rows.SelectRows([.. Enumerable.Range(0, count).Select(k => k / parts)]);
        Matrix values = Split(1.0 / parts * new Matrix(points.Count, size * size, points.Values));
        var system = new ElementSystem(
            points.Unknowns,
            [.. Enumerable.Range(0, count + 1).Select(k => k * size)],
            [.. Enumerable.Range(0, count * size).Select(k => points.UnknownsOf(k / size / parts)[k % size])],
            values.Values,
            Split(points.Centres));
        var modes = Matrix.Create(field.Terms, count, (term, k) => field.Modes[term, k / parts]);
        return new CondensedModel(
            light.Operator with { Anomaly = system }, new RandomConductivity([field with { Modes = modes }]));
    }

    /// <summary>From one buffer to another, each small enough to stay in the processor's cache.</summary>
    private static Arrival PlainStream(long bytes, Credentials credentials)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var near = new Socket(SocketType.Stream, ProtocolType.Tcp);
        near.Connect(listener.LocalEndpoint);
        using Socket far = listener.AcceptSocket();
        Task<long> sending = Dedicated.Run(() =>
        {
            far.Receive(new byte[ModelChannel.Knock.Length]);
            using Stream tls = ModelChannel.AcceptAsync(far, credentials, default).Result;
            byte[] block = new byte[256 << 10];
            for (long left = bytes; left > 0; left -= block.Length)
                tls.Write(block, 0, (int)Math.Min(left, block.Length));
            return bytes;
        });
        using Stream tls = ModelChannel.Open(near, HostPort.Of(IPAddress.Loopback, 0), credentials)!;
        (byte[] buffer, long start) = (new byte[256 << 10], Stopwatch.GetTimestamp());
        for (long left = bytes; left > 0;)
            left -= tls.ReadAtLeast(buffer, 1);
        return new Arrival(Clock.Since(start), sending.Result, Peak: null);
    }

    /// <summary>The time is the worker's own, from being told of the model until it has all of it.</summary>
    private static async Task<Arrival> Ship(CondensedModel model, string keys, params string[] options)
    {
        HostPort address = Loopback.FreeAddress();
        var plan = new SamplingPlan(new SamplingSettings(SamplingMethod.MonteCarlo, Samples: 2), model.Currents, 1);
        var outcome = new TaskCompletionSource<SamplingOutcome>();
        var reception = new Reception(new NetworkSettings(address).Bind(), Credentials.Load(keys));
        using Process worker = WorkerProcesses.Start(address, keys, options, quiet: true);
        Task<long> peak = Dedicated.Run(() => WholeRun.PeakUntilExit(worker));

        // As in a run, the worker has joined by the time that there is a model.
        while (reception.Guests.Preparing.Count == 0)
            await Task.Delay(Wire.Beat);
        await Task.Delay(Wire.Beat);
        var ledger = new WorkLedger(new Frontier(plan), UnitSizing.Networked(plan));
        reception.Open(plan.ToJob(run: 1), model, reception.System.ActorOf(CoordinatorActor.Props(1, ledger, outcome)));
        await outcome.Task;
        await reception.CloseAsync(RunEnd.Done);
        await reception.DisposeAsync();
        Match report = Report().Match(await worker.StandardError.ReadToEndAsync());
        return new Arrival(double.Parse(report.Groups[1].Value), reception.Models.BytesSent, await peak);
    }

    [GeneratedRegex(@"Got a model of .* in (\S+) s")]
    private static partial Regex Report();

    private sealed record Arrival(double Seconds, long Sent, long? Peak);
}
