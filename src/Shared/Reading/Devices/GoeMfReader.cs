using System.Buffers.Binary;
using EitCluster.Frames;
using EitCluster.LinearAlgebra;

namespace EitCluster.Reading.Devices;

/// <summary>
/// The <c>.get</c> files of the Goe-MF II. They have no header. A frame is 256 floats: 208 magnitudes in rotating
/// order, the 16 currents, and 32 values that say nothing of the body.
/// </summary>
internal static class GoeMfReader
{
    private const int FrameBytes = 1024, Voltages = 208, Electrodes = 16;
    private const double AmperesPerUnit = 0.00512;

    /// <summary>By its first frame: magnitudes of volts that differ, and then currents that are all alike.</summary>
    public static bool Recognises(byte[] head)
    {
        if (head.Length < FrameBytes)
            return false;
        double[] values = [.. Enumerable.Range(0, Voltages + Electrodes).Select(k => Float(head, k))];
        return values[..Voltages].All(volts => volts is 0 or (> 1e-8 and < 1e3))
            && values[Voltages..].Median() is > 0.01 and < 10 and var usual
            && values[Voltages..].Count(current => Math.Abs(current / usual - 1) < 0.3) >= Electrodes - 4
            && head.Any(b => b is < 9 or > 126);
    }

    public static StoredArray Read(Stream file, string path)
    {
        var device = new Device("Goe-MF II", MeasurementProtocol.Ring(Electrodes, 0, 0))
        {
            Amperes = AmperesPerUnit * Float(file.Head(FrameBytes), Voltages),
        };
        var frames = DeviceFrames.Adjacent(path, device, ValueOrder.Rotating);
        byte[] frame;
        while ((frame = file.UpTo(FrameBytes)).Length == FrameBytes)
            frames.Add(k => Float(frame, k) / (AmperesPerUnit * Float(frame, Voltages + k / (Electrodes - 3))));
        if (frame.Length > 0)
            frames.CutOff();
        return frames.Finish();
    }

    private static double Float(byte[] bytes, int index) =>
        BinaryPrimitives.ReadSingleLittleEndian(bytes.AsSpan(4 * index));
}
