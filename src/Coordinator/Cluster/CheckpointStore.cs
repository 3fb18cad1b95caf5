using EitCluster.Sampling;
using Serilog;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// A run's hold on its output folder, and the two checkpoints in it. Nothing there changes until the first
/// <see cref="Save"/>, so a run that is refused costs nothing, even with <c>--fresh</c>.
/// </summary>
internal sealed class CheckpointStore : IDisposable
{
    public const string NewestFile = "checkpoint.bin", PreviousFile = "checkpoint.previous.bin";

    private readonly FolderLock folderLock;
    private readonly bool madeFolder, fresh;
    private readonly Dictionary<string, string> facts = [];
    private Checkpoint? found;

    /// <summary>Whether the newest file is sound and of this job, and so worth keeping as the previous one.</summary>
    private bool newestIsOurs;

    public CheckpointStore(string folder, bool fresh)
    {
        (Folder, this.fresh, madeFolder) = (folder, fresh, !Directory.Exists(folder));
        folderLock = new FolderLock(folder);
        try
        {
            Checkpoint? newest = fresh ? null : Read(Newest);
            newestIsOurs = newest is not null;
            found = fresh ? null : newest ?? Read(Previous);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Folder { get; }

    private string Newest => Path.Combine(Folder, NewestFile);

    private string Previous => Path.Combine(Folder, PreviousFile);

    /// <exception cref="RunFailedException">Another run has taken the folder over.</exception>
    public void RequireFolder() => folderLock.Require();

    public string? Saved(string name) => found?.Facts.GetValueOrDefault(name);

    /// <summary>Records something that determines the samples, and refuses a checkpoint that differs in it.</summary>
    public void Require(string name, string? value)
    {
        if (value is not null)
            facts[name] = value;
        if (found is not null && found.Facts.GetValueOrDefault(name) is var saved && saved != value)
            throw AnotherStudy(name, saved, value);
    }

    /// <summary>Hands over the saved samples, if there are any, once every fact has been required.</summary>
    public SavedSamples? Resume(SamplingPlan plan)
    {
        if (found is null)
            return null;
        if (found.Facts.Keys.FirstOrDefault(name => !facts.ContainsKey(name)) is { } gone)
            throw AnotherStudy(gone, found.Facts[gone], null);
        SavedSamples samples = found.Samples;
        foreach ((WorkUnit unit, Moments moments) in samples.Nodes)
        {
            if (plan.FindFault(unit, moments) is { } fault)
                throw new InputException($"The checkpoint in {Folder} does not fit this run: {fault}. Use --fresh.");
        }

        found = null;
        return samples;
    }

    /// <summary>
    /// The draft reaches the disk before any name changes, so a crash or a full disk spoils neither file.
    /// </summary>
    public void Save(SavedSamples samples)
    {
        folderLock.Require();
        string draft = Newest + ".tmp";
        try
        {
            using (var stream = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
            {
                CheckpointFile.Write(stream, new Checkpoint(facts, samples));
                stream.Flush(flushToDisk: true);
            }

            if (newestIsOurs && File.Exists(Newest))
            {
                File.Replace(draft, Newest, Previous);
                return;
            }

            File.Move(draft, Newest, overwrite: true);
            newestIsOurs = true;
            if (fresh)
                File.Delete(Previous);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(draft))
                File.Delete(draft);
            throw new RunFailedException(
                $"cannot write the checkpoint: {fault.Message.TrimEnd('.')}. The last one is untouched: make room, or "
                + "mend the folder, and run the same command again.",
                fault);
        }
    }

    public void Dispose()
    {
        folderLock.Dispose();
        if (madeFolder && Directory.Exists(Folder) && !Directory.EnumerateFileSystemEntries(Folder).Any())
            Directory.Delete(Folder);
    }

    private static Checkpoint? Read(string path)
    {
        if (!File.Exists(path))
            return null;
        Checkpoint? checkpoint = CheckpointFile.Read(path);
        if (checkpoint is null)
            Log.Warning("{Path} is damaged. The samples that only it held will be computed again.", path);
        return checkpoint;
    }

    private InputException AnotherStudy(string name, string? saved, string? now) => new(
        $"{Folder} holds the checkpoint of a different study: {name} was {saved ?? "absent"} and is now "
        + $"{now ?? "absent"}. Choose another --out to keep it, or start over with --fresh.");
}
