using System.Diagnostics;
using EitCluster.Shell;

namespace EitCluster.Coordinator.Examinations;

/// <summary>A bar on a terminal for the stages of a detection. Elsewhere it writes nothing.</summary>
internal sealed class StageProgress : IDisposable
{
    private const int BarWidth = 16;

    /// <summary>About the share of the time that has passed when each stage begins.</summary>
    private static readonly Dictionary<string, double> Starts = new()
    {
        ["meshing"] = 0.05,
        ["checking the frames"] = 0.15,
        ["fitting the reference"] = 0.2,
        ["fitting the inclusions"] = 0.3,
        ["imaging"] = 0.8,
    };

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private readonly Timer ticks;
    private (string Stage, double Share)? now;

    public StageProgress() => ticks = new Timer(_ => Draw(), null, StatusArea.IsLive ? 250 : Timeout.Infinite, 250);

    public static string Line(string stage, double share, double seconds) =>
        $"{new string('█', (int)(share * BarWidth)).PadRight(BarWidth, '░')} {stage}, {seconds:F0} s";

    public void Begin(string stage) => Show(stage, Starts.GetValueOrDefault(stage));

    public void Show(string stage, double share)
    {
        lock (gate)
            now = (stage, share);
    }

    public void Dispose()
    {
        ticks.Dispose();
        lock (gate)
        {
            now = null;
            StatusArea.Show([]);
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            if (now is var (stage, share))
                StatusArea.Show([Line(stage, share, clock.Elapsed.TotalSeconds)]);
        }
    }
}
