using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Display;

namespace EitCluster.Shell;

/// <summary>
/// Sends Serilog's events to standard error and, once a run has its folder, to rolling files there. Debug events and
/// Akka's own reports go to the files alone, unless the environment variable <c>EIT_DEBUG</c> is set.
/// </summary>
internal static class Logging
{
    private const long BytesPerFile = 4 << 20;
    private const int Files = 3;

    private static readonly MessageTemplateTextFormatter MessageOnly = new("{Message:lj}");
    /// <summary>
    /// Akka says these of nodes that merely exit, even after a goodbye. A stranger, or a node that is truly lost, is
    /// reported in the program's own words.
    /// </summary>
    private static readonly string[] FalseAlarms =
        ["invalid or malicious traffic", "as UNREACHABLE", "with unreachable remote address"];

    private static Sink? sink;

    public static void Start()
    {
        sink = new Sink(verbose: Environment.GetEnvironmentVariable("EIT_DEBUG") is not (null or "" or "0"));
        Log.Logger = new LoggerConfiguration().MinimumLevel.Debug().WriteTo.Sink(sink).CreateLogger();
    }

    /// <summary>Starts the files, with what was logged so far. Until then a refused run has changed nothing.</summary>
    public static void AlsoTo(string folder) => sink?.Open(RollingFiles(folder));

    public static Logger RollingFiles(string folder, long bytesPerFile = BytesPerFile) => new LoggerConfiguration()
        .MinimumLevel.Debug()
        .WriteTo.File(
            new FileLine(),
            Path.Combine(folder, "eit.log"),
            fileSizeLimitBytes: bytesPerFile,
            rollOnFileSizeLimit: true,
            retainedFileCountLimit: Files)
        .CreateLogger();

    private static string Text(LogEvent logged)
    {
        using var text = new StringWriter();
        MessageOnly.Format(logged, text);
        if (logged.Exception?.GetBaseException() is { } cause)
            text.Write($" ({cause.GetType().Name}: {cause.Message})");
        return text.ToString().Printable();
    }

    private sealed class FileLine : ITextFormatter
    {
        public void Format(LogEvent logEvent, TextWriter output) =>
            output.Write($"{logEvent.Timestamp:yyyy-MM-dd HH:mm:ss.fff zzz} {logEvent.Level}: {Text(logEvent)}\n");
    }

    private sealed class Sink(bool verbose) : ILogEventSink
    {
        private const int MostEarlyEvents = 1000;

        private readonly List<LogEvent> early = [];
        private Logger? files;

        public void Open(Logger rollingFiles)
        {
            lock (early)
            {
                files = rollingFiles;
                early.ForEach(files.Write);
                early.Clear();
            }
        }

        public void Emit(LogEvent logEvent)
        {
            bool fromAkka = logEvent.Properties.ContainsKey("LogSource");
            if (fromAkka && !verbose && FalseAlarms.Any(Text(logEvent).Contains))
                return;
            lock (early)
            {
                if (files is not null)
                    files.Write(logEvent);
                else if (early.Count < MostEarlyEvents)
                    early.Add(logEvent);
            }

            if (verbose || (logEvent.Level >= LogEventLevel.Information && !fromAkka))
                StatusArea.WriteLine((logEvent.Level >= LogEventLevel.Warning ? "warning: " : "") + Text(logEvent));
        }
    }
}
