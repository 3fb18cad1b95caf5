namespace EitCluster.Shell;

/// <summary>Standard error, with a few lines at the bottom of a terminal that are redrawn in place.</summary>
internal static class StatusArea
{
    private static readonly Lock Gate = new();
    private static string[] shown = [];

    /// <summary>False when standard error goes to a file or a pipe, where no control code may be written.</summary>
    public static bool IsLive { get; } =
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>Writes a line that stays, above the status.</summary>
    public static void WriteLine(string line)
    {
        lock (Gate)
            Redraw(line + "\n", shown);
    }

    /// <summary>Replaces the status. No lines clear it.</summary>
    public static void Show(IEnumerable<string> lines)
    {
        if (!IsLive)
            return;

        // A line that wraps could not be erased by counting lines.
        int width = (Console.WindowWidth is var columns and > 2 ? columns : 80) - 1;
        lock (Gate)
            Redraw("", [.. lines.Select(line => line.Printable().Shortened(width - 1))]);
    }

    private static void Redraw(string above, string[] status)
    {
        string erase = shown.Length == 0 ? "" : $"\e[{shown.Length}F\e[J";
        shown = status;
        Console.Error.Write(erase + above + string.Concat(status.Select(line => line + "\n")));
    }
}
