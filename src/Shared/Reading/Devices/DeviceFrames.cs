using EitCluster.Frames;
using EitCluster.Reading.Arrays;

namespace EitCluster.Reading.Devices;

/// <summary>
/// Collects an instrument's frames in the protocol's fixed order, with NaN where it measures nothing.
/// </summary>
/// <param name="listing">The order in which the instrument gives a frame's values.</param>
internal sealed class DeviceFrames(string path, Device device, Listing listing)
{
    private readonly NumberList real = new(path), imaginary = new(path);
    private readonly List<double> times = [];
    private readonly int length = device.Protocol.FrameLengths[0];

    /// <summary>For each value in turn, its place in a frame that runs injection by injection.</summary>
    private readonly int[] places = Array.ConvertAll(listing.Places, place =>
        place % device.Protocol.Injections * device.Protocol.Channels + place / device.Protocol.Injections);

    public int Count { get; private set; }

    public List<string> Notes { get; } = [];

    /// <summary>For 16 electrodes that inject and measure with their neighbours, 208 values to a frame.</summary>
    public static DeviceFrames Adjacent(string path, Device device, ValueOrder order) =>
        new(path, device,
            Listing.All(device.Protocol, device.Protocol.FrameLengths[1]).First(each => each.Kind == order));

    public static DeviceFrames Whole(string path, Device device) =>
        new(path, device, new Listing("", ValueOrder.Fixed, [.. Enumerable.Range(0, device.Protocol.FrameLengths[0])
            .Select(k => k % device.Protocol.Channels * device.Protocol.Injections + k / device.Protocol.Channels)]));

    /// <summary>An infinite value is a missing one.</summary>
    public void Add(Func<int, double> value, Func<int, double>? quadrature = null, double? seconds = null)
    {
        Fill(real, value);
        if (quadrature is not null)
            Fill(imaginary, quadrature);
        if (seconds is { } time)
            times.Add(time);
        Count++;
    }

    public void CutOff() => Notes.Add($"the file ends in the middle of frame {Count + 1:N0}, which was left out.");

    public StoredArray Finish() => new(
        path,
        new NumericArray([Count, length], real, ColumnMajor: false)
        {
            Imaginary =
            imaginary.Count > 0 ? imaginary : null,
            Notes = Notes
        },
        device with { Times = times.Count == Count ? times : null });

    private void Fill(NumberList part, Func<int, double> value)
    {
        part.Resize(part.Count + length, double.NaN);
        for (int k = 0; k < places.Length; k++)
            part[Count * length + places[k]] = value(k) is var x && double.IsFinite(x) ? x : double.NaN;
    }
}
