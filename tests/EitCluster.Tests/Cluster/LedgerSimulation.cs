using EitCluster.Coordinator.Cluster;
using EitCluster.Protocol;
using EitCluster.Sampling;

namespace EitCluster.Tests.Cluster;

/// <summary>The machines and the network of a <see cref="LedgerSimulation"/>. Times are in seconds.</summary>
internal sealed record SimulatedCluster(int Workers, int Threads, double SecondsPerSample)
{
    /// <summary>The mean of each message's own, exponential, delay. Messages therefore overtake each other.</summary>
    public double Latency { get; init; } = 0.001;

    /// <summary>The share of messages that are lost, and the share that arrive twice.</summary>
    public double Unreliability { get; init; }

    /// <summary>The chance in each beat that a worker dies, leaves or freezes. Another takes its place.</summary>
    public double Mortality { get; init; }

    /// <summary>
    /// What the coordinator's link takes to carry the model once. Downloads share it, a few at a time.
    /// </summary>
    public double SecondsPerDownload { get; init; }

    /// <summary>What the coordinator spends on a result and on a heartbeat. It handles one at a time.</summary>
    public (double Result, double Heartbeat) Cost { get; init; }
}

/// <summary>The real ledger on a simulated clock, among workers that do as the worker actor does.</summary>
internal sealed class LedgerSimulation(
    WorkLedger ledger, SimulatedCluster cluster, Func<WorkUnit, Moments> compute, int seed)
{
    private static readonly double Beat = Wire.Beat.TotalSeconds;

    private readonly Random random = new(seed);
    private readonly PriorityQueue<Action, double> events = new();
    private double now, coordinatorFreeAt;
    private int hired;

    public List<WorkUnit> Merged { get; } = [];

    /// <summary>Results that reached the ledger and were not merged.</summary>
    public int Dropped { get; private set; }

    /// <summary>The samples per second of all the workers so far hired, were they never idle.</summary>
    public double Capacity { get; private set; }

    /// <returns>The simulated time at which the ledger was settled, or gave out.</returns>
    public double Run(double mostSeconds)
    {
        for (int i = 0; i < cluster.Workers; i++)
            Hire();
        Tick();
        while (!ledger.IsSettled && now < mostSeconds && events.TryDequeue(out var next, out now))
            next();
        return now;
    }

    private void After(double seconds, Action action) => events.Enqueue(action, now + seconds);

    private void Tick()
    {
        ledger.Beat();
        After(Beat, Tick);
    }

    private void Hire()
    {
        var worker = new Node($"worker {hired++}", cluster.SecondsPerSample * (0.75 + random.NextDouble() / 2));
        Capacity += cluster.Threads / worker.SecondsPerSample;
        int served =
            Math.Min(cluster.Workers, ((hired - 1) / ModelServer.MostDownloads + 1) * ModelServer.MostDownloads);
        After(served * cluster.SecondsPerDownload + Beat * random.NextDouble(), () => Pulse(worker));
    }

    private void Pulse(Node worker)
    {
        WorkUnit[] held = [.. worker.Held];
        Request(worker, cluster.Cost.Heartbeat, () => ledger.Renew(worker.Name, cluster.Threads, held));
        switch (random.NextDouble() < cluster.Mortality ? random.Next(3) : -1)
        {
            case 0:
                worker.WakesAt = now + 3 * WorkLedger.LeaseBeats * Beat * random.NextDouble();
                break;
            case 1:
                Send(() => ledger.Leave(worker.Name));
                goto case 2;
            case 2:
                worker.WakesAt = double.PositiveInfinity;
                After(10 * random.NextDouble(), Hire);
                break;
        }

        After(Beat, () => OnceAwake(worker, () => Pulse(worker)));
    }

    private void OnceAwake(Node worker, Action action)
    {
        if (worker.WakesAt <= now)
            action();
        else
            events.Enqueue(action, worker.WakesAt);
    }

    private void Send(Action arrive)
    {
        double fate = random.NextDouble();
        int copies = fate < cluster.Unreliability ? 0 : fate > 1 - cluster.Unreliability ? 2 : 1;
        while (copies-- > 0)
            After(-cluster.Latency * Math.Log(1 - random.NextDouble()), arrive);
    }

    /// <summary>A message that queues at the coordinator, and is answered with an assignment.</summary>
    private void Request(Node worker, double cost, Action handle) => Send(() =>
    {
        coordinatorFreeAt = Math.Max(coordinatorFreeAt, now) + cost;
        After(coordinatorFreeAt - now, () =>
        {
            handle();
            if (ledger.Assign(worker.Name) is [_, ..] units)
                Send(() => OnceAwake(worker, () => Take(worker, units)));
        });
    });

    private void Take(Node worker, List<WorkUnit> units)
    {
        foreach (WorkUnit unit in units.Where(worker.Held.Add))
            worker.Waiting.Enqueue(unit);
        while (worker.Held.Count - worker.Waiting.Count < cluster.Threads && worker.Waiting.Count > 0)
        {
            WorkUnit unit = worker.Waiting.Dequeue();
            double seconds = unit.Count * worker.SecondsPerSample;
            After(seconds, () => OnceAwake(worker, () => Deliver(worker, unit, seconds)));
        }
    }

    private void Deliver(Node worker, WorkUnit unit, double seconds)
    {
        worker.Held.Remove(unit);
        Request(worker, cluster.Cost.Result, () =>
        {
            ledger.Renew(worker.Name, cluster.Threads, [unit]);
            if (ledger.Complete(worker.Name, unit, compute(unit), seconds))
                Merged.Add(unit);
            else
                Dropped++;
        });
        Take(worker, []);
    }

    private sealed record Node(string Name, double SecondsPerSample)
    {
        public HashSet<WorkUnit> Held { get; } = [];

        public Queue<WorkUnit> Waiting { get; } = [];

        public double WakesAt { get; set; }
    }
}
