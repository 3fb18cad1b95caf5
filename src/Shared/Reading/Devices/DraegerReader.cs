using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EitCluster.Frames;

namespace EitCluster.Reading.Devices;

/// <summary>
/// Dräger's <c>.eit</c> files of format 51: the format, the header's length, a header of text, and frames. Each frame
/// starts with the time of day in days, and then 600 doubles, of which two runs of 208 make the voltages.
/// </summary>
internal static class DraegerReader
{
    private const int Format = 51, FrameBytes = 5495, LongestHeader = 1 << 20;

    /// <summary>
    /// The maker publishes no calibration. These factors, and the second run's place, are EIDORS's estimates.
    /// </summary>
    private const double First = 0.00098242, Second = -0.00019607;
    private const int SecondRun = 322;

    public static bool Recognises(byte[] head) => head is [> 0, 0, 0, 0, _, _, _, 0, _, _, _, _, ..]
        && (head.AsSpan().IndexOf("Draeger"u8) >= 0
        || (head[0] == Format && head.AsSpan().IndexOf("Framerate"u8) >= 0));

    public static StoredArray Read(Stream file, string path)
    {
        byte[] words = file.Next(8);
        (int format, int length) = (words[0], BinaryPrimitives.ReadInt32LittleEndian(words.AsSpan(4)));
        if (format != Format)
            throw new InputException(
                $"{path}: this is format {format} of Dräger's files, and eit reads format {Format}.");
        string header = Encoding.Latin1.GetString(file.Next(Math.Min(length, LongestHeader)));

        // The fields above the system's data are the patient's, and free text.
        header = header[Math.Max(0, header.LastIndexOf("System Data", StringComparison.Ordinal))..];
        double? Field(string name) =>
            Regex.Match(header, $@"(?m)^{name} ?\[\w+\] *: *([0-9]{{1,9}}(\.[0-9]{{1,9}})?)") is { Success: true } found
            && double.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture) is > 0 and var value ? value : null;
        (double? amperes, double? rate) = (Field("Amplitude") * 1e-6, Field("Framerate"));
        var device = new Device("Dräger", MeasurementProtocol.Ring(16, 0, 0).Reversed(), amperes is null ? "V" : "Ω")
        {
            Amperes = amperes,
            Frequency = Field("Frequency") * 1e3,
        };

        var frames = DeviceFrames.Adjacent(path, device, ValueOrder.Rotating);
        (byte[] frame, double seconds, double days) = ([], 0, double.NaN);
        double At(int index) => BinaryPrimitives.ReadDoubleLittleEndian(frame.AsSpan(8 * index));
        while ((frame = file.UpTo(FrameBytes)).Length == FrameBytes)
        {
            // The clock shows pauses. Where it stands still or passes midnight, the frame rate serves.
            double step = (At(0) - days) * 86_400;
            (seconds, days) = (frames.Count == 0
                ? 0 : seconds + (step is > 1e-3 and < 86_400 ? step : 1 / rate ?? double.NaN), At(0));
            frames.Add(k => (First * At(1 + k) + Second * At(1 + SecondRun + k)) / (amperes ?? 1),
                seconds: double.IsNaN(seconds) ? null : seconds);
        }

        if (frame.Length > sizeof(double))
            frames.CutOff();
        return frames.Finish();
    }
}
