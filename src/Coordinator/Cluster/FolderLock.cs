using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Serilog;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// A run's hold on its output folder. The system's lock settles that at once, but Lustre and NFS may keep locks to one
/// machine, and .NET does not say so. So the folder also has an owner record, whose beat goes up for as long as the
/// owner lives. Others watch the beat, and so need no clock in common with it.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    public const string OwnerFile = ".owner";

    private const string Format = "eit owner 1";

    private static readonly TimeSpan BetweenBeats = TimeSpan.FromSeconds(1);

    private readonly string folder, record;
    private readonly string identity =
        $"{Format}\n{Environment.MachineName}\n{Environment.ProcessId}\n{ProcessTable()}\n"
        + $"{RandomNumberGenerator.GetHexString(16)}\n";

    private readonly FileStream systemLock;
    private readonly ManualResetEventSlim released = new();
    private readonly Thread heart;

    /// <param name="silenceAllowed">An owner whose record stands still for this long is dead; by default 20 s.</param>
    /// <exception cref="InputException">Another run has the folder, or it cannot be written.</exception>
    public FolderLock(string folder, TimeSpan? silenceAllowed = null)
    {
        (this.folder, record) = (folder, Path.Combine(folder, OwnerFile));
        string path = Path.Combine(folder, ".lock");
        try
        {
            Directory.CreateDirectory(folder);
            systemLock = new FileStream(
                path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
            while (!TryCreateRecord())
                Outlast(silenceAllowed ?? 20 * BetweenBeats);
        }
        catch (IOException) when (systemLock is null && File.Exists(path))
        {
            throw InUse("");
        }
        catch (Exception fault) when (IsDiskFault(fault) || fault is ArgumentException or InputException)
        {
            systemLock?.Dispose();
            throw fault as InputException
                ?? new InputException($"Cannot write to the output folder {folder}: {fault.Message}", fault);
        }

        heart = new Thread(Beat) { IsBackground = true, Name = "owner" };
        heart.Start();
    }

    /// <summary>To be called before writing: a run that was frozen for long may have been taken for dead.</summary>
    /// <exception cref="RunFailedException">The folder is another run's now.</exception>
    public void Require()
    {
        if (ReadRecord() is { } found && !IsOurs(found))
        {
            throw new RunFailedException(
                $"another run{Whose(found)} took {folder} over while this one stood still. This one writes no more.");
        }
    }

    public void Dispose()
    {
        released.Set();
        heart.Join();
        if (IsOurs(ReadRecord()))
            Try(() => File.Delete(record));
        systemLock.Dispose();
    }

    private static bool IsDiskFault(Exception fault) => fault is IOException or UnauthorizedAccessException;

    private static void Try(Action action)
    {
        try
        {
            action();
        }
        catch (Exception fault) when (IsDiskFault(fault))
        {
            // A disk that stays out of order is reported when the checkpoint is written.
        }
    }

    /// <summary>Equal for two processes only if each can see the other by its number.</summary>
    private static string ProcessTable()
    {
        string table = Environment.MachineName;
        if (OperatingSystem.IsLinux())
        {
            Try(() => table = File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim()
                + new FileInfo("/proc/self/ns/pid").LinkTarget);
        }

        return table;
    }

    private static string Whose(string found) =>
        found.Split('\n') is [_, var host, var process, ..] ? $" (process {process} on {host})" : "";

    private static bool IsKnownToBeDead(string found)
    {
        if (found.Split('\n') is not [Format, _, var process, var table, ..]
            || table != ProcessTable()
            || !int.TryParse(process, out int id))
        {
            return false;
        }

        try
        {
            Process.GetProcessById(id).Dispose();
            return false;
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    private InputException InUse(string whose) =>
        new($"Another run{whose} is using {folder}. Let it end, or choose another --out.");

    private bool IsOurs(string? found) => found?.StartsWith(identity, StringComparison.Ordinal) == true;

    /// <summary>Creating a file that must be new is atomic on network file systems too.</summary>
    private bool TryCreateRecord()
    {
        FileStream created;
        try
        {
            created = new FileStream(record, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, 0);
        }
        catch (IOException) when (File.Exists(record))
        {
            return false;
        }

        using (created)
            Write(created, beat: 0);
        return true;
    }

    /// <summary>Removes the record that is there, if its owner is dead.</summary>
    private void Outlast(TimeSpan silenceAllowed)
    {
        string? first = ReadRecord();
        if (first is null || !IsKnownToBeDead(first))
        {
            Log.Information(
                "{Folder} was last used by another run{Whose}. Waiting up to {Seconds} s to see if that still lives.",
                folder,
                Whose(first ?? ""),
                silenceAllowed.TotalSeconds);
            for (var silence = Stopwatch.StartNew(); silence.Elapsed < silenceAllowed; Thread.Sleep(BetweenBeats / 5))
            {
                if (!File.Exists(record))
                    return;
                if (ReadRecord() is { } latest && latest != first)
                    throw InUse(Whose(latest));
            }
        }

        File.Delete(record);
    }

    /// <summary>
    /// Each read opens the file and each write closes it, which is when NFS brings machines up to date.
    /// </summary>
    private string? ReadRecord()
    {
        string? text = null;
        Try(() =>
        {
            using var reader =
                new StreamReader(new FileStream(record, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
            text = reader.ReadToEnd();
        });
        return text;
    }

    /// <summary>In place and always at one length, so that it goes on when the disk is full.</summary>
    private void Write(FileStream file, long beat) => file.Write(Encoding.UTF8.GetBytes($"{identity}{beat:D12}\n"));

    private void Beat()
    {
        for (long beat = 1; !released.Wait(BetweenBeats); beat++)
        {
            if (!IsOurs(ReadRecord()))
                continue;
            Try(() =>
            {
                using var file = new FileStream(record, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
                Write(file, beat);
            });
        }
    }
}
