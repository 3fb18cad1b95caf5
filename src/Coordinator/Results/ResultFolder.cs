namespace EitCluster.Coordinator.Results;

/// <summary>Where a command's results go. A folder that cannot take them is refused before the work.</summary>
internal static class ResultFolder
{
    /// <param name="given">By <c>--out</c>.</param>
    /// <param name="input">The path of the file that the results come from.</param>
    public static string Choose(string? given, string input)
    {
        // Without its extension, a name of dots alone would lead out of the folder that is meant.
        string name = Path.GetFileNameWithoutExtension(input);
        string folder = given ?? Path.Combine("results", name.Trim('.') == "" ? Path.GetFileName(input) : name);
        if (folder.Length == 0)
            throw new InputException("--out is empty. Name a folder.");

        string nearest = Path.GetFullPath(folder);
        while (!Path.Exists(nearest) && Path.GetDirectoryName(nearest) is { } parent)
            nearest = parent;
        return Obstacle(nearest) is { } obstacle
            ? throw new InputException($"Cannot write to the output folder {folder}: {obstacle} Choose another --out.")
            : folder;
    }

    private static string? Obstacle(string folder)
    {
        if (File.Exists(folder))
            return $"{folder} is a file.";
        try
        {
            File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
            return null;
        }
        catch (UnauthorizedAccessException)
        {
            return $"you may not write in {folder}.";
        }
        catch (IOException fault)
        {
            return fault.Message.TrimEnd('.') + ".";
        }
    }
}
