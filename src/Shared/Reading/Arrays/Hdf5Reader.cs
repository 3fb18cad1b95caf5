using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// Reads HDF5, and the MAT files that MATLAB writes with <c>-v7.3</c>, which are HDF5 behind a header.
/// </summary>
internal sealed class Hdf5Reader(NativeFile file, string path, bool isMat, long fileBytes)
{
    /// <summary>
    /// The signature stands at the start, or after a user's block of 512 bytes or a power of two more.
    /// </summary>
    public const int HeadBytes = 2048 + 8;

    /// <summary>
    /// Deflate packs no tighter than this, so a file that claims more is damaged or was never filled.
    /// </summary>
    private const int TightestPacking = 1100, LeastChunkBytes = 8;

    private const int SlabValues = 1 << 20;

    private int described;

    public static bool Recognises(byte[] head) => ((int[])[0, 512, 1024, 2048])
        .Any(at => head.Length > at && head.AsSpan(at) is [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10, ..]);

    public static NumericArray Read(Stream stream, string path, bool isMat, Func<Variable, NumericArray> choose)
    {
        try
        {
            using NativeFile file = H5File.Open(stream, leaveOpen: true);
            return choose(new Hdf5Reader(file, path, isMat, stream.Length).Describe(file, "", 0));
        }
        catch (Exception e) when (e is not InputException)
        {
            // PureHDF meets a damaged file with exceptions of every type, plain Exception among them.
            throw new InputException(
                $"{path}: the {(isMat ? "MAT 7.3" : "HDF5")} file is damaged or cannot be read ({e.Message}). "
                + $"Save it again{(isMat ? " with -v7" : "")}.", e);
        }
    }

    private Variable Describe(IH5Object item, string name, int depth)
    {
        if (++described > Variable.MostInFile || depth > Variable.MostNested)
            throw Variable.TooMany(path);
        return item switch
        {
            _ when item.AttributeExists("MATLAB_sparse") =>
                Variable.Refused(name, path, "the matrix is sparse. Save full() of it."),
            _ when item.AttributeExists("MATLAB_empty") => Variable.Refused(name, path, "the array is empty."),
            IH5Group group when isMat && depth > 0 && IsStructArray(group) =>
                Variable.Group(name, path, () => Structs(group, name, depth + 1), numbered: true),
            IH5Group group => Variable.Group(name, path, () => Members(group, name, depth + 1)),
            IH5Dataset { Type.Class: H5DataTypeClass.Reference } cells when isMat =>
                Variable.Group(name, path, () => Cells(cells, name, depth + 1), numbered: true),
            IH5Dataset dataset when Numbers(dataset.Type) is { } numbers && !IsEncoded(item) =>
                new Variable(name, Shape(dataset), () => ReadArray(dataset, numbers, $"{path}:{name}")),
            _ => Variable.NotNumeric(name, path),
        };
    }

    /// <summary>Groups such as #refs# hold the insides of MATLAB's cell arrays and objects.</summary>
    private Variable[] Members(IH5Group group, string name, int depth) =>
        [.. group.Children().Where(child => !child.Name.StartsWith('#') && child is not IH5UnresolvedLink)
            .Select(child =>
            Describe(child, isMat ? $"{name}.{child.Name}".TrimStart('.') : $"{name}/{child.Name}", depth))];

    private Variable[] Cells(IH5Dataset cells, string name, int depth) =>
        [.. References(cells).Select((cell, k) => Describe(file.Get(cell), $"{name}{{{k + 1}}}", depth))];

    /// <summary>Each of its fields is a list like a cell array, but with no class of its own.</summary>
    private static bool IsStructArray(IH5Group group) => group.Children().FirstOrDefault()
        is IH5Dataset { Type.Class: H5DataTypeClass.Reference } field && !field.AttributeExists("MATLAB_class");

    private Variable[] Structs(IH5Group group, string name, int depth)
    {
        (string Name, NativeObjectReference1[] Values)[] fields =
            [.. group.Children().Cast<IH5Dataset>().Select(field => (field.Name, References(field)))];
        Variable Struct(string own, int k) => Variable.Group(own, path, () =>
            [.. fields.Select(field => Describe(file.Get(field.Values[k]), $"{own}.{field.Name}", depth))]);
        return [.. fields[0].Values.Select((_, k) => Struct($"{name}({k + 1})", k))];
    }

    private NativeObjectReference1[] References(IH5Dataset list) =>
        NumericArray.Size(NumericArray.CheckedShape(Shape(list), path)) > Variable.MostInFile
            ? throw Variable.TooMany(path)
            : list.Read<NativeObjectReference1[]>();

    /// <summary>HDF5 lists the slowest axis first, so MATLAB's shape appears reversed.</summary>
    private long[] Shape(IH5Dataset dataset) =>
        [.. (isMat ? dataset.Space.Dimensions.Reverse() : dataset.Space.Dimensions).Select(long.CreateSaturating)];

    /// <summary>Text and objects are stored as integers too.</summary>
    private static bool IsEncoded(IH5Object item) =>
        item.AttributeExists("MATLAB_object_decode")
        || (item.AttributeExists("MATLAB_class") && item.Attribute("MATLAB_class").Read<string>() == "char");

    /// <summary>MATLAB and h5py store a complex number as a record of its real and imaginary parts.</summary>
    private static BinaryNumbers? Numbers(IH5DataType type)
    {
        string code = type.Class switch
        {
            H5DataTypeClass.FloatingPoint => $"f{type.Size}",
            H5DataTypeClass.FixedPoint => $"{(type.FixedPoint.IsSigned ? 'i' : 'u')}{type.Size}",
            H5DataTypeClass.Compound when type.Compound.Members is [{ Offset: 0 } real, var imaginary]
                && real.Name is ['r' or 'R', ..] && imaginary.Name is ['i' or 'I', ..]
                && real.Type.Class != H5DataTypeClass.Compound && type.Size == 2 * real.Type.Size
                && Numbers(real.Type) is { } part && part == Numbers(imaginary.Type) => part.Type,
            _ => "",
        };
        return new BinaryNumbers(code, BigEndian: false) is { IsKnown: true } numbers ? numbers : null;
    }

    private NumericArray ReadArray(IH5Dataset dataset, BinaryNumbers numbers, string source)
    {
        int[] shape = NumericArray.CheckedShape(Shape(dataset), source);
        bool chunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        int[] chunk =
            chunked ? NumericArray.CheckedShape([.. dataset.Layout.Chunks.Select(long.CreateSaturating)], source) : [1];
        double chunks = dataset.Space.Dimensions.Zip(chunk, (length, side) => Math.Ceiling((double)length / side))
            .Aggregate(1.0, (product, factor) => product * factor);
        double bytes = (double)Math.Max(NumericArray.Size(shape), NumericArray.Size(chunk)) * numbers.Size;
        if (bytes > (chunked ? TightestPacking : 1) * fileBytes || (chunked && chunks > fileBytes / LeastChunkBytes))
            throw new InputException($"{source}: the array claims more numbers than its file can hold. Save it again.");

        // Slabs along the slowest axis that is longer than 1 follow each other in memory. Each holds whole chunks.
        ulong[] lengths = dataset.Space.Dimensions;
        NumberList[] parts = dataset.Type.Size > numbers.Size ? [new(source), new(source)] : [new(source)];
        int axis = Array.FindIndex(lengths, length => length > 1), count = NumericArray.Size(shape);
        int rows = axis < 0 ? 1 : (int)lengths[axis], each = count / rows, grain =
            chunked && axis >= 0 ? chunk[axis] : 1;
        int step = Math.Max(1, SlabValues / each / grain) * grain;
        for (int first = 0; first < rows; first += step)
        {
            (ulong[] starts, ulong[] blocks) = (new ulong[lengths.Length], [.. lengths]);
            if (axis >= 0)
                (starts[axis], blocks[axis]) = ((ulong)first, (ulong)Math.Min(step, rows - first));
            Selection? slab = step >= rows ? null : new HyperslabSelection(lengths.Length, starts, blocks);
            numbers.Deal(Bytes(dataset, slab), parts);
        }

        return new NumericArray(shape, parts[0], ColumnMajor: isMat) { Imaginary = parts.ElementAtOrDefault(1) };
    }

    /// <summary>The library turns the byte order, and for that needs a type of the right size.</summary>
    private static ReadOnlySpan<byte> Bytes(IH5Dataset dataset, Selection? slab) => dataset.Type.Size switch
    {
        1 => dataset.Read<byte[]>(slab),
        2 => MemoryMarshal.AsBytes<ushort>(dataset.Read<ushort[]>(slab)),
        4 => MemoryMarshal.AsBytes<uint>(dataset.Read<uint[]>(slab)),
        8 => MemoryMarshal.AsBytes<ulong>(dataset.Read<ulong[]>(slab)),
        _ => MemoryMarshal.AsBytes<UInt128>(dataset.Read<UInt128[]>(slab)),
    };
}
