using System.Buffers.Binary;
using EitCluster.Frames;
using EitCluster.LinearAlgebra;

namespace EitCluster.Reading.Devices;

/// <summary>
/// Swisstom's (Sentec's) <c>.eit</c> files of version 3. A frame is a big-endian time and length, and then, among
/// little-endian words, the in-phase and quadrature counts of 32 × 32 values in fixed order.
/// </summary>
internal static class SwisstomReader
{
    private const int Version = 3, HeaderBytes = 2264, StampBytes = 12, LongestFrame = 1 << 20;
    private const int Electrodes = 32, UsualSkip = 4, FirstCount = 72 + 4 * 64, CountBytes =
        8 * Electrodes * Electrodes;

    /// <summary>No text, in any encoding, starts with so low a character.</summary>
    public static bool Recognises(byte[] head) => head is [0, 0, 0, > 0 and < 9, 0, 0, _, _, ..];

    public static StoredArray Read(Stream file, string path)
    {
        if (file.Head(4)[3] is not Version and var version)
            throw new InputException(
                $"{path}: this is version {version} of Swisstom's format, and eit reads version {Version}.");
        int promised = BinaryPrimitives.ReadInt32BigEndian(file.Next(HeaderBytes).AsSpan(20));

        DeviceFrames? frames = null;
        for (byte[] stamp; (stamp = file.UpTo(StampBytes)).Length > 0;)
        {
            int length =
                stamp.Length < StampBytes ? LongestFrame : BinaryPrimitives.ReadInt32BigEndian(stamp.AsSpan(8));
            if (length is < FirstCount + CountBytes or > LongestFrame)
                throw new InputException(
                    $"{path}: frame {(frames?.Count ?? 0) + 1:N0} of this Swisstom file is damaged. Copy it again.");
            byte[] frame = file.UpTo(length);
            if (frame.Length < length)
            {
                frames?.CutOff();
                break;
            }

            double Count(int k, int part) =>
                BinaryPrimitives.ReadInt32LittleEndian(frame.AsSpan(FirstCount + 8 * k + 4 * part));
            frames ??= Start(path, k => double.Hypot(Count(k, 0), Count(k, 1)));
            frames.Add(k => Count(k, 0), k => Count(k, 1), BinaryPrimitives.ReadInt64BigEndian(stamp) / 1000.0);
        }

        if (frames is null)
            throw new EndOfStreamException();
        if (frames.Count < promised - 1)
            frames.Notes.Add($"its header promises {promised:N0} frames, but the file holds {frames.Count:N0}.");
        return frames.Finish();
    }

    /// <summary>
    /// The skip is a setting of the instrument. The pairs that share a driven electrode show it, by far.
    /// </summary>
    private static DeviceFrames Start(string path, Func<int, double> size)
    {
        double Along(int distance) =>
            Enumerable.Range(0, Electrodes).Select(j => size(j * Electrodes + (j + distance) % Electrodes)).Median();
        int[] ranked = [.. Enumerable.Range(1, Electrodes / 2 - 1).OrderByDescending(Along)];
        int skip = Along(ranked[0]) > 1.5 * Along(UsualSkip + 1) ? ranked[0] - 1 : UsualSkip;
        var frames = DeviceFrames.Whole(
            path, new Device("Swisstom", MeasurementProtocol.Ring(Electrodes, skip, skip), "counts"));
        if (skip != UsualSkip)
            frames.Notes.Add($"its values show a skip of {skip} and not the usual {UsualSkip}, and were read so.");
        return frames;
    }
}
