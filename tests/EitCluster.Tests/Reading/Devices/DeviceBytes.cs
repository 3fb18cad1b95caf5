using System.Buffers.Binary;
using System.Text;

namespace EitCluster.Tests.Reading.Devices;

/// <summary>Small files in each instrument's layout. <see cref="Value"/> tells where every number belongs.</summary>
internal static class DeviceBytes
{
    public const string Patient = "Zebedee Quux 1931-07-04";

    /// <summary>For a frame, an injection and a measurement, all from 0. Exact in single precision.</summary>
    public static double Value(int frame, int j, int m) => 1 + frame + j / 32.0 + m / 1024.0;

    public static byte[] Sciospec(int frame, int frequencies = 1, int version = 2)
    {
        string Channels(int count) => string.Join(',', Enumerable.Range(1, count));
        var text = new StringBuilder($"18\n{version}\n{Patient}\n2025.02.12. 13:19:{10 + frame}.250\n1000.0\n"
            + $"{1000 * Math.Pow(10, frequencies - 1)}\n1\n{frequencies}\n0.005\n20.0\n0.0\n1.0\n1\n1\n1\n1\n"
            + $"MeasurementChannels: {Channels(8)}\n"
            + $"MeasurementChannelsIndependentFromInjectionPattern: {Channels(12)}\n");
        for (int j = 0; j < 8; j++)
        {
            text.Append($"{j + 1} {(j + 3) % 8 + 1}\n");
            for (int f = 1; f <= frequencies; f++)
                text.AppendJoin('\t', Enumerable.Range(0, 12).Select(m => $"{f * Value(frame, j, m)}\t{-m - 1}"))
                    .Append('\n');
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    public static byte[] GoeMf(int frames) => Written(writer =>
    {
        for (int frame = 0; frame < frames; frame++)
        {
            foreach (double value in Rotating(frame).Concat(Enumerable.Repeat(0.5, 16)).Concat(new double[32]))
                writer.Write((float)value);
        }
    });

    public static byte[] Draeger(int frames, int format = 51) => Written(writer =>
    {
        byte[] header = Encoding.Latin1.GetBytes($"\0\0\0\0\r\n---Draeger EIT-Software V1.20---\r\nName : {Patient}\r\n"
            + "----------System Data----------\r\nFrequency [kHz]:   96.5\r\nFramerate [Hz]:    20\r\nAmplitude [uA]:  "
            + "  8000\r\n");
        writer.Write(format);
        writer.Write(header.Length);
        writer.Write(header);
        for (int frame = 0; frame < frames; frame++)
        {
            double[] numbers = [0.5 + frame * 0.04 / 86_400, .. Rotating(frame), .. new double[114], .. Rotating(-3),
                .. new double[70]];
            Array.ForEach(numbers, writer.Write);
            writer.Write(new byte[5495 - 8 * numbers.Length]);
        }
    });

    /// <summary>
    /// The counts are 1024 times the values, and far more on the pairs that share a driven electrode.
    /// </summary>
    public static byte[] Swisstom(int frames, int skip = 4, int version = 3) => Written(writer =>
    {
        writer.Write(BinaryPrimitives.ReverseEndianness(version));
        writer.Write(new byte[16]);
        writer.Write(BinaryPrimitives.ReverseEndianness(frames));
        writer.Write(Encoding.BigEndianUnicode.GetBytes(Patient.PadRight(1120)));
        for (int frame = 0; frame < frames; frame++)
        {
            writer.Write(BinaryPrimitives.ReverseEndianness(1_400_000_000_000 + 20L * frame));
            writer.Write(BinaryPrimitives.ReverseEndianness(8552));
            writer.Write(new byte[72 + 256]);
            for (int k = 0; k < 1024; k++)
            {
                writer.Write((int)(1024 * Value(frame, k / 32, k % 32)));
                writer.Write((k % 32 - k / 32 + 32) % 32 == skip + 1 ? 1_000_000 : -7);
            }

            writer.Write(new byte[32]);
        }
    });

    public static byte[] Manchester() => Encoding.ASCII.GetBytes(
        "#MEAS   \r\n#Length, 208\r\n#Electrodes, 16\r\n#Strategy, Adjacent , Partial Model\r\n#Start\r\n"
            + string.Concat(
            from j in Enumerable.Range(0, 16)
            from m in Enumerable.Range(0, 16)
            where (m - j + 17) % 16 > 2
            select $"{Value(0, j, m)} -1.5e-005 0.00025   \r\n"));

    public static double Act3Millivolts(int j, int l) =>
        100.0 / (j % 16 + 1)
            * (j < 16 ? Math.Cos((j + 1) * (l + 1) * Math.PI / 16) : Math.Sin((j - 15) * (l + 1) * Math.PI / 16));

    public static byte[] Act3() => Encoding.ASCII.GetBytes(
        "0.200000\n" + string.Concat(Enumerable.Range(0, 992).Select(k => $"{Act3Millivolts(k / 32, k % 32)}\n")));

    private static IEnumerable<double> Rotating(int frame) =>
        Enumerable.Range(0, 208).Select(k => Value(frame, k / 13, (k / 13 + 2 + k % 13) % 16));

    private static byte[] Written(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using (var writer = new BinaryWriter(bytes))
            write(writer);
        return bytes.ToArray();
    }
}
