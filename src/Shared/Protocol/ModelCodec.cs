using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Protocol.Models;
using EitCluster.Solvers;
using Google.Protobuf;

namespace EitCluster.Protocol;

/// <summary>Turns a forward model into the bytes of <c>model.proto</c>, and back.</summary>
internal static class ModelCodec
{
    public static byte[] Encode(IForwardModel model)
    {
        Model message = model switch
        {
            FullModel full => new Model { Full = Write(full.Operator) },
            CondensedModel condensed => new Model { Condensed = Write(condensed.Operator) },
            ReducedModel reduced => new Model { Reduced = Write(reduced) },
            _ => throw new ArgumentException($"A {model.GetType().Name} has no wire format.", nameof(model)),
        };
        message.Pixels.AddRange(((ForwardModel)model).Conductivity.Pixels.Select(Write));
        return message.ToByteArray();
    }

    public static IForwardModel Decode(byte[] bytes)
    {
        Model message = Model.Parser.ParseFrom(bytes);
        var conductivity = new RandomConductivity([.. message.Pixels.Select(Read)]);
        return message switch
        {
            { Full: { } full } => new FullModel(Read(full), conductivity),
            { Condensed: { } condensed } => new CondensedModel(Read(condensed), conductivity),
            { Reduced: { } reduced } => Read(reduced, conductivity),
            _ => throw new InvalidDataException("The model names no solver."),
        };
    }

    private static Pixel Write(Expansion pixel) =>
        new() { IsLogNormal = pixel.IsLogNormal, Centre = pixel.Centre, Modes = Write(pixel.Modes) };

    private static Expansion Read(Pixel pixel) => new(pixel.IsLogNormal, pixel.Centre, Read(pixel.Modes));

    private static Full Write(FullOperator full) => new()
    {
        System = Write(full.System),
        Weights = { full.Weights },
        AnomalyElements = { full.AnomalyElements },
        Cells = { full.Cells },
        Outline = { full.Outline },
        Potentials = Write(full.Potentials),
    };

    private static FullOperator Read(Full full) => new(
        Read(full.System),
        [.. full.Weights],
        [.. full.AnomalyElements],
        [.. full.Cells],
        [.. full.Outline],
        Read(full.Potentials));

    private static Condensed Write(CondensedOperator condensed) => new()
    {
        Exterior = Write(condensed.Exterior),
        Anomaly = Write(condensed.Anomaly),
        Loads = Write(condensed.Loads),
        Offset = Write(condensed.Offset),
    };

    private static CondensedOperator Read(Condensed condensed) =>
        new(Read(condensed.Exterior), Read(condensed.Anomaly), Read(condensed.Loads), Read(condensed.Offset));

    private static Reduced Write(ReducedModel reduced) => new()
    {
        Projected = Write(reduced.Operator),
        Exact = Write(reduced.Exact.Operator),
        Low = { reduced.Range.Low },
        High = { reduced.Range.High },
        ErrorBound = reduced.ErrorBound,
    };

    private static ReducedModel Read(Reduced reduced, RandomConductivity conductivity) => new(
        Read(reduced.Projected),
        new CondensedModel(Read(reduced.Exact), conductivity),
        new ConductivityRange([.. reduced.Low], [.. reduced.High]),
        reduced.ErrorBound);

    private static Elements Write(ElementSystem system) => new()
    {
        Unknowns = system.Unknowns,
        Starts = { system.Starts },
        Indices = { system.Indices },
        Values = { system.Values },
        Centres = Write(system.Centres),
    };

    private static ElementSystem Read(Elements system) =>
        new(system.Unknowns, [.. system.Starts], [.. system.Indices], [.. system.Values], Read(system.Centres));

    private static Dense Write(Matrix a) => new() { Rows = a.Rows, Columns = a.Columns, Values = { a.Values } };

    private static Matrix Read(Dense a) => new(a.Rows, a.Columns, [.. a.Values]);
}
