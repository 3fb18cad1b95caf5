namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>The colours of an indexed image. Index 0 is transparent, and 1 to 255 run through the stops.</summary>
internal sealed class ColourMap(params int[] stops)
{
    /// <summary>ColorBrewer's YlGnBu (Cynthia Brewer), whose lightness falls steadily, for grey print.</summary>
    public static ColourMap Sequential { get; } =
        new(0xffffd9, 0xedf8b1, 0xc7e9b4, 0x7fcdbb, 0x41b6c4, 0x1d91c0, 0x225ea8, 0x253494, 0x081d58);

    /// <summary>Blue for resistive through white to vermilion for conductive.</summary>
    public static ColourMap Diverging { get; } =
        new(0x07406e, 0x0072b2, 0x8cc8ee, 0xf6f7f8, 0xf6c07a, 0xd55e00, 0x7a2e00);

    /// <summary>Red, green and blue of each of the 256 indices.</summary>
    public byte[] Entries { get; } = Interpolate(stops);

    /// <summary>Fractions outside 0 to 1 get the end colours; NaN is transparent.</summary>
    public static byte Index(double fraction) =>
        double.IsNaN(fraction) ? (byte)0 : (byte)(1.5 + 254 * Math.Clamp(fraction, 0, 1));

    private static byte[] Interpolate(int[] stops)
    {
        byte[] entries = new byte[3 * 256];
        for (int index = 1; index < 256; index++)
        {
            double position = (index - 1) / 254.0 * (stops.Length - 1);
            int stop = Math.Min((int)position, stops.Length - 2);
            for (int channel = 0, shift = 16; channel < 3; channel++, shift -= 8)
            {
                (int from, int to) = (stops[stop] >> shift & 255, stops[stop + 1] >> shift & 255);
                entries[3 * index + channel] = (byte)(double.Lerp(from, to, position - stop) + 0.5);
            }
        }

        return entries;
    }
}
