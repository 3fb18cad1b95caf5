using System.Runtime.InteropServices;

namespace EitCluster.Shell;

/// <summary>
/// SIGINT and SIGTERM end the process with <see cref="ExitCode.Interrupted"/>. While an instance is alive there is
/// something to save or finish first, and they cancel its <see cref="Token"/> instead.
/// </summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>Shells and schedulers often send one signal twice. Only a later one means "stop now".</summary>
    private const int EchoMilliseconds = 2000;

    private static readonly CancellationTokenSource Signalled = new();
    private static readonly List<PosixSignalRegistration> Registrations = [];
    private static int deferrals;
    private static long firstSignal;

    private Interruption() => Interlocked.Increment(ref deferrals);

    public CancellationToken Token { get; } = Signalled.Token;

    public static void Install()
    {
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal));
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal));
    }

    public static Interruption Defer() => new();

    public void Dispose() => Interlocked.Decrement(ref deferrals);

    private static void OnSignal(PosixSignalContext signal)
    {
        signal.Cancel = true;
        Interlocked.CompareExchange(ref firstSignal, Environment.TickCount64, 0);
        bool insists = Environment.TickCount64 - firstSignal > EchoMilliseconds;
        if (insists || (Volatile.Read(ref deferrals) == 0 && !Signalled.IsCancellationRequested))
            Environment.Exit(ExitCode.Interrupted);
        _ = Signalled.CancelAsync();
    }
}
