using System.IO.Compression;
using System.Text;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// Reads level-5 MAT files, which MATLAB writes with <c>-v6</c> and <c>-v7</c>. A variable is one element, perhaps
/// compressed, that holds more of them: flags, dimensions, name, and then numbers or further variables.
/// </summary>
internal sealed class Mat5Reader(string path)
{
    private const int HeaderBytes = 128, MostAxes = 64, LongestName = 256;
    private const int CellClass = 1, StructClass = 2, SparseClass = 5, LastNumericClass = 15, OpaqueClass = 17;
    private const int LogicalFlag = 0x200, ComplexFlag = 0x800;

    /// <summary>A few bytes can claim a sparse matrix of any size.</summary>
    private const int MostSparseEntries = 1 << 24;

    private int described;

    /// <summary>A header ends with its version and the letters MI, as 16-bit words in the writer's order.</summary>
    public static (int Number, bool BigEndian)? Version(byte[] head) =>
        (head.Length < HeaderBytes ? default : head.AsSpan(HeaderBytes - 4, 4)) switch
        {
            [0, var number and (1 or 2), (byte)'I', (byte)'M'] => (number, false),
            [var number and (1 or 2), 0, (byte)'M', (byte)'I'] => (number, true),
            _ => null,
        };

    public static NumericArray Read(Stream file, string path, bool bigEndian, Func<Variable, NumericArray> choose)
    {
        var reader = new Mat5Reader(path);
        var elements = new Mat5Elements(file, HeaderBytes, file.Length, bigEndian, path);
        List<Variable> variables = [];
        UnpackedStream? open = null;
        try
        {
            while (!elements.IsAtEnd)
            {
                Mat5Element element = elements.Take();
                Mat5Elements owner = element.Type == Mat5Element.Compressed ? Unpacked(element) : elements;

                // MATLAB keeps its objects' data in a variable with no name.
                if (reader.Describe(owner, owner == elements ? element : owner.Take(), null, 0)
                    is { Name: not "" } named)
                    variables.Add(named);
            }

            return choose(Variable.Group("", path, () => variables));
        }
        finally
        {
            open?.Dispose();
        }

        // All read from the one file, so opening one closes the other, which starts again when it is next read.
        Mat5Elements Unpacked(Mat5Element element)
        {
            UnpackedStream? contents = null;
            contents = new UnpackedStream(() =>
            {
                if (open != contents)
                    open?.Dispose();
                (open, file.Position) = (contents, element.Start);
                return new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true);
            });
            return new Mat5Elements(contents, 0, long.MaxValue, bigEndian, path);
        }
    }

    /// <param name="name">Null at the top, where a variable has its own.</param>
    private Variable Describe(Mat5Elements owner, Mat5Element element, string? name, int depth)
    {
        if (element.Type != Mat5Element.Matrix)
            throw owner.Damaged("something other than a variable stands where one should");
        if (++described > Variable.MostInFile || depth > Variable.MostNested)
            throw Variable.TooMany(path);
        if (element.Length == 0)
            return Variable.Refused(name ?? "", path, "the array is empty.");

        Mat5Elements parts = owner.Inside(element);
        int flags =
            parts.TakeNumbers(2) is { Count: 2 } words ? (int)words[0] : throw owner.Damaged("flags are missing");

        // Strings, tables and other objects have no dimensions.
        long[] shape =
            (flags & 0xFF) == OpaqueClass ? [] : [.. parts.TakeNumbers(MostAxes).ToArray().Select(x => (long)x)];
        string own = Encoding.UTF8.GetString(parts.TakeBytes(LongestName)), full = name ?? own;
        bool several = shape.Any(length => length != 1);
        return (flags & 0xFF) switch
        {
            CellClass => Variable.Group(full, path, () => Cells(parts.Copy(), full, depth + 1), numbered: true),
            StructClass => Variable.Group(full, path, () => Fields(parts.Copy(), full, several, depth + 1), several),
            >= SparseClass and <= LastNumericClass =>
                new Variable(full, shape, () => ReadArray(parts.Copy(), flags, shape, $"{path}:{full}")),
            _ => Variable.NotNumeric(full, path),
        };
    }

    private List<Variable> Cells(Mat5Elements parts, string name, int depth)
    {
        List<Variable> cells = [];
        while (!parts.IsAtEnd)
            cells.Add(Listed(Describe(parts, parts.Take(), $"{name}{{{cells.Count + 1}}}", depth)));
        return cells;
    }

    private List<Variable> Fields(Mat5Elements parts, string name, bool several, int depth)
    {
        int width = parts.TakeNumbers(1) is { Count: 1 } length && length[0] is >= 1 and <= LongestName
            ? (int)length[0]
            : throw parts.Damaged("a struct has no names");
        string[] fields =
            [.. parts.TakeBytes(1 << 20).Chunk(width).Select(bytes => Encoding.UTF8.GetString(bytes).Split('\0')[0])];
        List<Variable> structs = [];
        while (!parts.IsAtEnd && fields.Length > 0)
        {
            string own = several ? $"{name}({structs.Count + 1})" : name;
            List<Variable> members =
                [.. fields.Select(field => Listed(Describe(parts, parts.Take(), $"{own}.{field}", depth)))];
            if (!several)
                return members;
            structs.Add(Variable.Group(own, path, () => members));
        }

        return structs;
    }

    /// <summary>
    /// Lists what is nested while the stream is there, since going back means unpacking it all again.
    /// </summary>
    private static Variable Listed(Variable variable)
    {
        variable.Members?.Invoke();
        return variable;
    }

    private static NumericArray ReadArray(Mat5Elements parts, int flags, long[] claimed, string source)
    {
        int[] shape = NumericArray.CheckedShape(claimed, source);
        int count = NumericArray.Size(shape);
        Func<NumberList> take = (flags & 0xFF) == SparseClass
            ? Sparse(parts, shape, (flags & LogicalFlag) != 0, source)
            : () => parts.TakeNumbers(count);
        NumberList Part() => take() is var part && part.Count == count
            ? part
            : throw parts.Damaged($"a variable holds {part.Count:N0} numbers where its shape needs {count:N0}");

        var array = new NumericArray(shape, Part(), ColumnMajor: true)
        {
            Imaginary = (flags & ComplexFlag) != 0 ? Part() : null,
        };
        parts.Finish();
        return array;
    }

    /// <summary>Takes the indices, and gives the way to take the real and then the imaginary parts.</summary>
    private static Func<NumberList> Sparse(Mat5Elements parts, int[] shape, bool logical, string source)
    {
        if (NumericArray.Size(shape) > MostSparseEntries)
            throw new InputException(
                $"{source}: the sparse matrix is past the limit of {MostSparseEntries:N0} entries.");
        double[] Take() => parts.TakeNumbers(MostSparseEntries).ToArray();
        (double[] rows, double[] starts) = (Take(), Take());
        return () =>
        {
            // MATLAB writes a logical matrix's entries as bytes, yet marks them as doubles. They are all 1.
            double[] entries = logical ? [.. rows.Select(_ => 1.0)] : Take();
            bool sound = shape.Length == 2 && starts.Length == shape[1] + 1 && starts[0] == 0
                && starts.Zip(starts[1..]).All(pair => pair.First <= pair.Second)
                && starts[^1] <= Math.Min(rows.Length, entries.Length)
                && rows.Take((int)starts[^1]).All(row => row >= 0 && row < shape[0]);
            if (!sound)
                throw parts.Damaged("a sparse matrix's indices do not fit its shape");

            var values = new NumberList(source);
            values.Resize(shape[0] * shape[1]);
            for (int column = 0; column < shape[1]; column++)
            {
                for (int k = (int)starts[column]; k < (int)starts[column + 1]; k++)
                    values[column * shape[0] + (int)rows[k]] = entries[k];
            }

            return values;
        };
    }
}
