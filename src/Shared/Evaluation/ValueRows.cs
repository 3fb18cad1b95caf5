using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Studies;
using Microsoft.Win32.SafeHandles;

namespace EitCluster.Evaluation;

/// <summary>
/// The user's rows of <see cref="Variables"/>. What <c>numpy.save</c> writes by default stays on the disk and is read
/// as it is needed, so it may have any number of rows. Safe to share between threads.
/// </summary>
internal sealed partial class ValueRows : IDisposable
{
    private const int ValuesAtOnce = 1 << 14;

    private readonly double[] loaded = [];
    private readonly SafeFileHandle? file;
    private readonly long start;

    public ValueRows(string name, Matrix values) =>
        (Name, loaded, Count, Width) = (name, values.Values, values.Rows, values.Columns);

    private ValueRows(string name, SafeFileHandle file, long start, long count, int width) =>
        (Name, this.file, this.start, Count, Width) = (name, file, start, count, width);

    public string Name { get; }

    public long Count { get; private set; }

    public int Width { get; private set; }

    public static ValueRows Open(string name, Study study, Action<string> warn) =>
        TryOpenInPlace(name) ?? new ValueRows(name, CaseColumns.Read(name, study, warn));

    /// <summary>
    /// Refuses rows of the wrong width. A vector is one case if it has a case's
    /// length, and a value for each case if the study has one variable.
    /// </summary>
    public void Shape(Variables variables, Study study)
    {
        if (Math.Min(Count, Width) == 1 && (variables.Count == 1 || Count * Width == variables.Count))
            (Count, Width) = (Count * Width / variables.Count, variables.Count);
        if (Width != variables.Count)
        {
            throw new InputException(
                $"{Name}: the array is {Count:N0}×{Width:N0}, but each row needs the study's {variables.Count:N0} "
                + $"variables: {variables.Describe(study)}. "
                + (Count == variables.Count ? "Transpose it." : "Constant pixels and row numbers have no column."));
        }
    }

    /// <summary>Refuses the first row that cannot be solved.</summary>
    public void Check(Variables variables, Study study)
    {
        int step = Math.Max(1, ValuesAtOnce / Width);
        (double[] rows, double[] cells) = (new double[step * Width], new double[variables.Cells]);
        for (long row = 0; row < Count; row++)
        {
            if (row % step == 0)
                Read(row, rows.AsSpan(0, (int)Math.Min(step, Count - row) * Width));
            if (variables.FindFault(rows.AsSpan((int)(row % step) * Width, Width), cells, study) is { } fault)
                throw new InputException($"{Name}: row {row + 1}: {fault}. Correct that row, or remove it.");
        }
    }

    /// <summary>
    /// Rows that are in memory, in the shape that the variables need, once they are known to be sound.
    /// </summary>
    public static Matrix Checked(string name, Matrix values, Variables variables, Study study)
    {
        using var rows = new ValueRows(name, values);
        rows.Shape(variables, study);
        rows.Check(variables, study);
        return new Matrix((int)rows.Count, rows.Width, values.Values);
    }

    /// <summary>Fills the target with whole rows, from the given one on.</summary>
    public void Read(long first, Span<double> target)
    {
        if (file is null)
        {
            loaded.AsSpan((int)(first * Width), target.Length).CopyTo(target);
            return;
        }

        Span<byte> bytes = MemoryMarshal.AsBytes(target);
        for (long at = start + first * Width * sizeof(double); !bytes.IsEmpty;)
        {
            int read = RandomAccess.Read(file, bytes, at);
            bytes = read > 0 ? bytes[read..] : throw new RunFailedException($"{Name} was cut short while it was read.");
            at += read;
        }
    }

    public void Dispose() => file?.Dispose();

    /// <summary>Null for any other file, and for one with a fault, which the general reader then names.</summary>
    private static ValueRows? TryOpenInPlace(string path)
    {
        const int preamble = 10, header = 128;
        if (!BitConverter.IsLittleEndian || !File.Exists(path) || new FileInfo(path).Length <= header)
            return null;
        SafeFileHandle file;
        try
        {
            file = File.OpenHandle(path, share: FileShare.ReadWrite);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }

        byte[] head = new byte[header];
        RandomAccess.Read(file, head, 0);
        if (head.AsSpan().StartsWith([.. NpyReader.Magic, (byte)1, (byte)0, (byte)(header - preamble), (byte)0])
            && PlainHeader().Match(Encoding.Latin1.GetString(head.AsSpan(preamble))) is { Success: true } shape)
        {
            (long count, int width) =
                (long.Parse(shape.Groups[1].Value), shape.Groups[2].Success ? int.Parse(shape.Groups[2].Value) : 1);
            if (RandomAccess.GetLength(file) == header + count * width * sizeof(double))
                return new ValueRows(path, file, header, count, width);
        }

        file.Dispose();
        return null;
    }

    [GeneratedRegex(@"^\{'descr': '<f8', 'fortran_order': False, 'shape': \(([0-9]{1,12}),(?: ([0-9]{1,6}))?\), \}")]
    private static partial Regex PlainHeader();
}
