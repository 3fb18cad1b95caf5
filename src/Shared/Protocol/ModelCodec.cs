using EitCluster.Evaluation;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Protocol.Models;
using EitCluster.Sampling;
using EitCluster.Solvers;
using Google.Protobuf;

namespace EitCluster.Protocol;

/// <summary>Takes a forward model apart into the layout of <c>model.proto</c> and its arrays, and back.</summary>
internal sealed class ModelCodec
{
    private readonly List<Array> arrays;

    private ModelCodec(IEnumerable<Array> arrays) => this.arrays = [.. arrays];

    public static ModelImage Encode(IForwardModel model)
    {
        var codec = new ModelCodec([]);
        var layout = new ModelLayout { Protocol = Wire.Protocol };
        layout.Levels.Add(MultilevelModel.LevelsOf(model).Select(codec.Write));
        layout.Arrays.Add(
            codec.arrays.Select(a => new ModelLayout.Types.Array { IsInteger = a is int[], Length = a.Length }));
        return new ModelImage(layout.ToByteArray(), codec.arrays);
    }

    /// <summary>Room for the arrays that follow a layout.</summary>
    /// <param name="bytes">The length of the whole image.</param>
    /// <exception cref="InvalidDataException">The layout is damaged.</exception>
    public static ModelImage Allocate(byte[] layout, long bytes)
    {
        IList<ModelLayout.Types.Array> arrays = Parse(layout).Arrays;
        long stated =
            layout.Length + arrays.Sum(a => (long)(uint)a.Length * (a.IsInteger ? sizeof(int) : sizeof(double)));
        return stated == bytes
            ? new ModelImage(layout, [.. arrays.Select(Room)])
            : throw new InvalidDataException("its layout does not fit its size");

        static Array Room(ModelLayout.Types.Array array) => array.IsInteger
            ? Pages.Unfilled<int>(array.Length)
            : Pages.Unfilled<double>(array.Length);
    }

    public static IForwardModel Decode(ModelImage image)
    {
        var codec = new ModelCodec(image.Arrays);
        return new MultilevelModel([.. Parse(image.Layout).Levels.Select(m => new Level(codec.Read(m), m.Points))]);
    }

    private static ModelLayout Parse(byte[] layout)
    {
        try
        {
            return ModelLayout.Parser.ParseFrom(layout);
        }
        catch (InvalidProtocolBufferException fault)
        {
            throw new InvalidDataException("its layout cannot be read", fault);
        }
    }

    private Model Write(Level level)
    {
        IForwardModel model =
            (level.Model as TableModel)?.Inner ?? (level.Model as SensitivityModel)?.Inner ?? level.Model;
        Model message = model switch
        {
            FullModel full => new Model { Full = Write(full.Operator) },
            CondensedModel condensed => new Model { Condensed = Write(condensed.Operator) },
            ReducedModel reduced => new Model { Reduced = Write(reduced) },
            _ => throw new ArgumentException($"A {model.GetType().Name} has no wire format.", nameof(level)),
        };
        message.Pixels.AddRange(((ForwardModel)model).Conductivity.Pixels.Select(Write));
        (message.Points, message.Sensitivity) = (level.Points, level.Model is SensitivityModel);
        message.Table = level.Model is TableModel table ? Write(table.Rows) : null;
        return message;
    }

    private IForwardModel Read(Model message)
    {
        var conductivity = new RandomConductivity([.. message.Pixels.Select(Read)]);
        ForwardModel model = message switch
        {
            { Full: { } full } => new FullModel(Read(full), conductivity),
            { Condensed: { } condensed } => new CondensedModel(Read(condensed), conductivity),
            { Reduced: { } reduced } => Read(reduced, conductivity),
            _ => throw new InvalidDataException("it names no solver"),
        };
        return message.Table is { } rows ? new TableModel(model, Read(rows))
            : message.Sensitivity ? new SensitivityModel(model)
            : model;
    }

    private Pixel Write(Expansion pixel) =>
        new() { IsLogNormal = pixel.IsLogNormal, Centre = pixel.Centre, Modes = Write(pixel.Modes) };

    private Expansion Read(Pixel pixel) => new(pixel.IsLogNormal, pixel.Centre, Read(pixel.Modes));

    private Full Write(FullOperator full) => new()
    {
        System = Write(full.System),
        WeightsAt = Put(full.Weights),
        AnomalyElementsAt = Put(full.AnomalyElements),
        CellsAt = Put(full.Cells),
        OutlineAt = Put(full.Outline),
        Potentials = Write(full.Potentials),
    };

    private FullOperator Read(Full full) => new(
        Read(full.System),
        Doubles(full.WeightsAt),
        Integers(full.AnomalyElementsAt),
        Integers(full.CellsAt),
        Integers(full.OutlineAt),
        Read(full.Potentials));

    private Condensed Write(CondensedOperator condensed) => new()
    {
        Exterior = Write(condensed.Exterior),
        Anomaly = Write(condensed.Anomaly),
        Loads = Write(condensed.Loads),
        Offset = Write(condensed.Offset),
    };

    private CondensedOperator Read(Condensed condensed) =>
        new(Read(condensed.Exterior), Read(condensed.Anomaly), Read(condensed.Loads), Read(condensed.Offset));

    private Reduced Write(ReducedModel reduced)
    {
        var message = new Reduced
        {
            Projected = Write(reduced.Operator),
            LowAt = Put(reduced.Range.Low),
            HighAt = Put(reduced.Range.High),
            ErrorBound = reduced.ErrorBound,
        };
        if (reduced.Exact is FullModel full)
            message.Full = Write(full.Operator);
        else
            message.Condensed = Write(((CondensedModel)reduced.Exact).Operator);
        return message;
    }

    private ReducedModel Read(Reduced reduced, RandomConductivity conductivity) => new(
        Read(reduced.Projected),
        reduced.Full is { } full
            ? new FullModel(Read(full), conductivity)
            : new CondensedModel(Read(reduced.Condensed), conductivity),
        new ConductivityRange(Doubles(reduced.LowAt), Doubles(reduced.HighAt)),
        reduced.ErrorBound);

    private Elements Write(ElementSystem system) => new()
    {
        Unknowns = system.Unknowns,
        StartsAt = Put(system.Starts),
        IndicesAt = Put(system.Indices),
        ValuesAt = Put(system.Values),
        Centres = Write(system.Centres),
    };

    private ElementSystem Read(Elements system) => new(
        system.Unknowns,
        Integers(system.StartsAt),
        Integers(system.IndicesAt),
        Doubles(system.ValuesAt),
        Read(system.Centres));

    private Dense Write(Matrix a) => new() { Rows = a.Rows, Columns = a.Columns, ValuesAt = Put(a.Values) };

    private Matrix Read(Dense a) => new(a.Rows, a.Columns, Doubles(a.ValuesAt));

    /// <summary>An array that two parts of the model share travels once.</summary>
    private int Put(Array array)
    {
        if (!arrays.Contains(array))
            arrays.Add(array);
        return arrays.IndexOf(array);
    }

    private double[] Doubles(int at) => (double[])arrays[at];

    private int[] Integers(int at) => (int[])arrays[at];
}
