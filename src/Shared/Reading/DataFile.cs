using System.Buffers.Binary;
using System.IO.Compression;

namespace EitCluster.Reading;

/// <summary>Gives a reader the contents of a file as a stream that can seek, be it a pipe or packed by gzip.</summary>
internal static class DataFile
{
    public static T Read<T>(string path, Func<Stream, T> read) => InputFile.Open(path, file =>
    {
        if (file.CanSeek)
            return Unpacked(file, path, read);
        using var copy = File.Create(Path.GetTempFileName(), 1 << 16, FileOptions.DeleteOnClose);
        file.CopyTo(copy);
        return Unpacked(copy, path, read);
    });

    public static T Unpacked<T>(Stream file, string path, Func<Stream, T> read)
    {
        try
        {
            if (file.Length > Limits.ArrayFileBytes)
                throw new InputException($"{path}: the file is past the limit of {Limits.ArrayFileBytes >> 30} GiB.");
            if (file.Head(3) is not [0x1F, 0x8B, 8])
                return read(file);

            // GZipStream takes a file that is cut off for a shorter one, so the length in the last word must tell.
            file.Position = Math.Max(0, file.Length - 4);
            uint last = BinaryPrimitives.ReadUInt32LittleEndian(file.Next(4));
            using var contents = new UnpackedStream(() =>
            {
                file.Position = 0;
                return new GZipStream(file, CompressionMode.Decompress, leaveOpen: true);
            });

            // Files that were joined end in the length of the last.
            return last <= contents.Length ? read(contents) : throw new EndOfStreamException();
        }
        catch (Exception e) when (e is EndOfStreamException or InvalidDataException)
        {
            string cause = e is EndOfStreamException ? "it ends too soon" : "it does not decompress";
            throw new InputException($"{path}: the file is damaged: {cause}. Save or copy it again.", e);
        }
        catch (IOException e)
        {
            throw new InputException($"{path}: the file cannot be read. {e.Message}", e);
        }
    }

    /// <summary>The first bytes, or all if there are fewer. The stream is left at its start.</summary>
    public static byte[] Head(this Stream stream, int count)
    {
        stream.Position = 0;
        byte[] head = stream.UpTo(count);
        stream.Position = 0;
        return head;
    }

    /// <summary>The next bytes, or the rest if there are fewer.</summary>
    public static byte[] UpTo(this Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        Array.Resize(ref bytes, stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false));
        return bytes;
    }

    /// <exception cref="EndOfStreamException">There are fewer.</exception>
    public static byte[] Next(this Stream stream, int count) =>
        stream.UpTo(count) is var bytes && bytes.Length == count ? bytes : throw new EndOfStreamException();
}
