using PureHDF;

namespace EitCluster.Reading.Arrays;

/// <summary>Reads the MAT files that MATLAB writes with <c>-v7.3</c>, which are HDF5 behind a MAT header.</summary>
internal static class Mat73Reader
{
    public static NumericArray Read(byte[] bytes, string? name, string path)
    {
        try
        {
            using var file = H5File.Open(new MemoryStream(bytes));

            // Groups such as #refs# hold the insides of cell arrays and objects.
            MatVariable[] variables =
                [.. file.Children().Where(c => !c.Name.StartsWith('#')).Select(c => Describe(c, path))];
            return MatVariable.Choose(variables, name, path).Read();
        }
        catch (Exception e) when (e is not InputException)
        {
            // PureHDF meets a damaged file with exceptions of every type, plain Exception among them.
            throw new InputException(
                $"{path}: the MAT 7.3 file is damaged or cannot be read ({e.Message}). Save it again with -v7.", e);
        }
    }

    private static MatVariable Describe(IH5Object variable, string path)
    {
        string source = $"{path}:{variable.Name}";
        InputException? refusal = variable switch
        {
            _ when variable.AttributeExists("MATLAB_sparse") =>
                new($"{source}: the matrix is sparse. Save full() of it."),
            _ when variable.AttributeExists("MATLAB_empty") => new($"{source}: the array is empty."),
            IH5Dataset { Type.Class: H5DataTypeClass.Compound } => NumericArray.Complex(source),
            IH5Dataset { Type.Class: H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint }
                when !IsEncoded(variable) => null,
            _ => MatVariable.NotNumeric(source),
        };
        return new MatVariable(
            variable.Name,
            refusal is null && ((IH5Dataset)variable).Space.Dimensions.Any(length => length > 1),
            () => refusal is null ? ReadArray((IH5Dataset)variable, source) : throw refusal);
    }

    /// <summary>Text and objects are stored as integers too.</summary>
    private static bool IsEncoded(IH5Object variable) =>
        variable.AttributeExists("MATLAB_object_decode")
        || (variable.AttributeExists("MATLAB_class") && variable.Attribute("MATLAB_class").Read<string>() == "char");

    private static NumericArray ReadArray(IH5Dataset dataset, string source)
    {
        // HDF5 lists the slowest axis first, so MATLAB's shape appears reversed. A chunk is decompressed whole.
        int[] shape =
            NumericArray.CheckedShape([.. dataset.Space.Dimensions.Reverse().Select(long.CreateSaturating)], source);
        if (dataset.Layout.Class == H5DataLayoutClass.Chunked)
            NumericArray.CheckedShape([.. dataset.Layout.Chunks.Select(long.CreateSaturating)], source);

        IH5DataType type = dataset.Type;
        bool real = type.Class == H5DataTypeClass.FloatingPoint;
        double[] values = type.Size switch
        {
            8 when real => dataset.Read<double[]>(),
            4 when real => Widened<float>(dataset),
            1 when !real => type.FixedPoint.IsSigned ? Widened<sbyte>(dataset) : Widened<byte>(dataset),
            2 when !real => type.FixedPoint.IsSigned ? Widened<short>(dataset) : Widened<ushort>(dataset),
            4 => type.FixedPoint.IsSigned ? Widened<int>(dataset) : Widened<uint>(dataset),
            8 => type.FixedPoint.IsSigned ? Widened<long>(dataset) : Widened<ulong>(dataset),
            _ => throw MatVariable.NotNumeric(source),
        };
        return new NumericArray(shape, values, ColumnMajor: true);
    }

    private static double[] Widened<T>(IH5Dataset dataset)
        where T : System.Numerics.INumberBase<T> => Array.ConvertAll(dataset.Read<T[]>(), double.CreateTruncating);
}
