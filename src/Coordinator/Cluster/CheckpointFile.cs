using System.Buffers.Binary;
using System.Security.Cryptography;
using EitCluster.Protocol;
using EitCluster.Sampling;
using Google.Protobuf;

namespace EitCluster.Coordinator.Cluster;

/// <param name="Facts">By name, everything that determines the samples.</param>
internal sealed record Checkpoint(IReadOnlyDictionary<string, string> Facts, SavedSamples Samples);

/// <summary>
/// The bytes of a checkpoint: a signature, the format number, length-delimited protobuf records, and the SHA-256 of all
/// that. Later formats keep this frame, so that a damaged file can always be told from a newer one.
/// </summary>
internal static class CheckpointFile
{
    private const int Format = 1;

    private static ReadOnlySpan<byte> Signature => "EITCKPT\n"u8;

    public static void Write(Stream stream, Checkpoint checkpoint)
    {
        var header = new CheckpointHeader { Nodes = checkpoint.Samples.Nodes.Count };
        foreach ((string name, string value) in checkpoint.Facts)
            header.Facts.Add(new CheckpointHeader.Types.Fact { Name = name, Value = value });
        header.History.Add(checkpoint.Samples.History.Select(error => new CheckpointHeader.Types.Prefix
        {
            Samples = error.Samples,
            RelativeStandardError = error.RelativeStandardError,
            RelativeInterval = error.RelativeInterval,
        }));

        using var checksum = SHA256.Create();
        using (var hashed = new CryptoStream(stream, checksum, CryptoStreamMode.Write, leaveOpen: true))
        {
            Span<byte> format = stackalloc byte[sizeof(int)];
            BinaryPrimitives.WriteInt32LittleEndian(format, Format);
            hashed.Write(Signature);
            hashed.Write(format);
            header.WriteDelimitedTo(hashed);
            foreach ((WorkUnit unit, Moments moments) in checkpoint.Samples.Nodes)
                moments.ToMessage(unit).WriteDelimitedTo(hashed);
        }

        stream.Write(checksum.Hash);
    }

    /// <summary>Null if the file is damaged.</summary>
    /// <exception cref="InputException">The file is whole, but from a later release.</exception>
    public static Checkpoint? Read(string path)
    {
        using FileStream stream = File.OpenRead(path);
        Span<byte> start = stackalloc byte[Signature.Length + sizeof(int)];
        if (stream.Length < start.Length + SHA256.HashSizeInBytes || !IsWhole(stream))
            return null;
        stream.Position = 0;
        stream.ReadExactly(start);
        if (!start.StartsWith(Signature))
            return null;
        if (BinaryPrimitives.ReadInt32LittleEndian(start[Signature.Length..]) is var format and not Format)
        {
            throw new InputException(
                $"{path} has checkpoint format {format}, and this release reads format {Format}. Use the release that "
                + "wrote it, or start over with --fresh.");
        }

        CheckpointHeader header = CheckpointHeader.Parser.ParseDelimitedFrom(stream);
        var samples = new SavedSamples(
            Enumerable.Range(0, header.Nodes)
                .Select(_ => UnitMoments.Parser.ParseDelimitedFrom(stream))
                .ToDictionary(node => node.Unit.ToWorkUnit(), node => node.ToMoments()),
            [.. header.History.Select(e => new ErrorRecord(e.Samples, e.RelativeStandardError, e.RelativeInterval))]);
        return new Checkpoint(header.Facts.ToDictionary(fact => fact.Name, fact => fact.Value), samples);
    }

    private static bool IsWhole(FileStream stream)
    {
        using var checksum = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[1 << 16];
        for (long left = stream.Length - SHA256.HashSizeInBytes; left > 0; left -= buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(piece);
            checksum.AppendData(piece);
        }

        Span<byte> stated = buffer.AsSpan(0, SHA256.HashSizeInBytes);
        stream.ReadExactly(stated);
        return stated.SequenceEqual(checksum.GetHashAndReset());
    }
}
