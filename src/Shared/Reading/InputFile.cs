namespace EitCluster.Reading;

/// <summary>Loads a file that the user named, or says why it cannot be.</summary>
internal static class InputFile
{
    public static byte[] Read(string path, int mostBytes) => Open(path, file =>
    {
        long length = file.CanSeek ? file.Length : 0;
        return (length > mostBytes ? null : ReadUpTo(file, mostBytes, (int)length))
            ?? throw new InputException($"{path}: the file is larger than the limit of {mostBytes >> 20} MiB.");
    });

    public static T Open<T>(string path, Func<Stream, T> read)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path}: this is a folder. Name a file in it.");
        try
        {
            using FileStream file = Existing(path);
            return read(file);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: the file cannot be read. {e.Message}", e);
        }
    }

    private static FileStream Existing(string path)
    {
        try
        {
            // Excel holds its files open for writing, and a reader must allow that to get in.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{path}: there is no such file.{Likeness(path)}", e);
        }
    }

    /// <summary>The rest of a stream whose length may be unknown, or null if that is over the limit.</summary>
    public static byte[]? ReadUpTo(Stream stream, int mostBytes, int expectedBytes = 0)
    {
        using var bytes = new MemoryStream(expectedBytes);
        Span<byte> chunk = stackalloc byte[1 << 14];
        for (int count; (count = stream.Read(chunk)) > 0; bytes.Write(chunk[..count]))
        {
            if (bytes.Length + count > mostBytes)
                return null;
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    /// <summary>Points to a file beside it whose name differs in letter case, or by an extension.</summary>
    private static string Likeness(string path)
    {
        (string name, string folder) = (Path.GetFileName(path), Path.Join(Path.GetDirectoryName(path), "."));
        if (!Directory.Exists(folder))
            return "";
        bool IsName(string other) => other.Equals(name, StringComparison.OrdinalIgnoreCase);
        string? like = Directory.EnumerateFiles(folder, "*", new EnumerationOptions())
            .Select(file => Path.GetFileName(file))
            .Where(other => IsName(other) || IsName(Path.GetFileNameWithoutExtension(other)))
            .Min();
        return like is null ? "" : $" Did you mean \"{like}\"?";
    }
}
