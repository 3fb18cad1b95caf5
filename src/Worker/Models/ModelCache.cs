using System.Diagnostics;
using System.Text.RegularExpressions;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Worker.Models;

/// <summary>
/// A folder of models' images, whole or begun, each named by its hash. The worker that holds a file's lock downloads
/// the rest of it, while the others wait. Where locks do nothing, they all write the same bytes to the same places.
/// </summary>
internal sealed partial class ModelCache
{
    private const int ModelsKept = 4;

    /// <summary>
    /// A worker that adds nothing to a file for this long may be frozen, and is waited for no longer.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly DirectoryInfo folder;

    public ModelCache(string path)
    {
        try
        {
            const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
            folder = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(path)
                : Directory.CreateDirectory(path, OwnerOnly);
            File.Create(Path.Combine(path, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception fault) when (IsDiskFault(fault) || fault is ArgumentException)
        {
            throw new InputException($"--cache \"{path}\": {fault.Message} Name a folder that you may write.", fault);
        }
    }

    /// <summary>
    /// Fills a model from its file, and then both by downloading. A cache that fails is only done without.
    /// </summary>
    /// <param name="download">Completes the model, and calls its argument whenever more has arrived.</param>
    /// <exception cref="InvalidDataException">The layout is damaged.</exception>
    public void Complete(IncomingModel model, Action<Action> download, CancellationToken cancellation)
    {
        try
        {
            using FileStream file = Open(model.Tag, cancellation);
            model.Read(file, Math.Min(file.Length, model.Tag.Bytes));
            MarkAsUsed(file);
            if (model.IsWhole)
                return;

            // The disk writes one range while the next arrives.
            MakeRoom(file, model.Tag.Bytes - file.Length);
            Task writing = Task.CompletedTask;
            try
            {
                download(() => writing = Append(model, model.Filled, file, after: writing));
            }
            finally
            {
                writing.GetAwaiter().GetResult();
            }
        }
        catch (Exception fault) when (IsDiskFault(fault))
        {
            Log.Warning("The model is not cached in {Folder}: {Cause}", folder.FullName, fault.Message);
            download(() => { });
        }
    }

    /// <summary>Removes a file that has turned out to be damaged.</summary>
    public void Discard(ModelTag tag) => Try(FileOf(tag).Delete);

    private static bool IsDiskFault(Exception fault) => fault is IOException or UnauthorizedAccessException;

    private static void Try(Action housekeeping)
    {
        try
        {
            housekeeping();
        }
        catch (Exception fault) when (IsDiskFault(fault))
        {
            Log.Debug("The cache could not be tidied: {Cause}", fault.Message);
        }
    }

    private static void MarkAsUsed(FileStream file) => Try(() => File.SetLastWriteTimeUtc(file.Name, DateTime.UtcNow));

    private static Task<long> Append(IncomingModel model, long end, FileStream file, Task after) => Dedicated.Run(() =>
    {
        after.GetAwaiter().GetResult();
        model.CopyTo(file, file.Position, end);
        return end;
    });

    [GeneratedRegex(@"^[0-9a-f]{32}\.eitmodel$")]
    private static partial Regex OwnName();

    private FileInfo FileOf(ModelTag tag) =>
        new(Path.Combine(folder.FullName, $"{Convert.ToHexStringLower(tag.Hash.Span)}.eitmodel"));

    /// <summary>Shared if the file is whole, and else for this worker alone.</summary>
    private FileStream Open(ModelTag tag, CancellationToken cancellation)
    {
        var unchanged = Stopwatch.StartNew();
        for (long seen = -1; ; cancellation.ThrowIfCancellationRequested())
        {
            FileInfo file = FileOf(tag);
            long length = file.Exists ? file.Length : 0;
            try
            {
                return length >= tag.Bytes
                    ? new FileStream(file.FullName, FileMode.Open, FileAccess.Read, FileShare.Read, 0)
                    : new FileStream(file.FullName, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0);
            }
            catch (IOException) when (File.Exists(file.FullName) && unchanged.Elapsed < Patience)
            {
                if (seen < 0)
                    Log.Information("Another worker is fetching the model into the cache.");
                if (length != seen)
                    unchanged.Restart();
                seen = length;
                cancellation.WaitHandle.WaitOne(100);
            }
        }
    }

    /// <summary>Removes the models that were used longest ago: all but a few, and more if the disk is short.</summary>
    private void MakeRoom(FileStream own, long bytes)
    {
        FileInfo[] others =
        [
            .. folder.GetFiles()
                .Where(file => OwnName().IsMatch(file.Name) && file.FullName != own.Name)
                .OrderBy(file => file.LastWriteTimeUtc),
        ];
        var disk = new DriveInfo(folder.FullName);
        for (int i = 0; i < others.Length && (others.Length - i >= ModelsKept || disk.AvailableFreeSpace < bytes); i++)
            Try(others[i].Delete);
        if (disk.AvailableFreeSpace < bytes)
            throw new IOException($"its disk has no room for {Memory.Size(bytes)} more.");
    }
}
