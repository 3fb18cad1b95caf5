using Akka.Event;

namespace EitCluster.Protocol;

/// <summary>
/// Gets the events that are still queued when Akka's logger stops. By default they go to standard output, whatever the
/// log level, and so into the run's summary.
/// </summary>
internal sealed class LastResortLogger : MinimalLogger
{
    protected override void Log(object message) => Serilog.Log.Debug("{Event}", message.ToString());
}
