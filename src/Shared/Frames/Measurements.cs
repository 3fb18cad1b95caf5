using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Reading.StudyFiles;

namespace EitCluster.Frames;

/// <summary>What an instrument's own file says about its frames.</summary>
/// <param name="Unit">Of the values, which are per unit of current.</param>
internal sealed record Device(string Name, MeasurementProtocol Protocol, string Unit = "Ω")
{
    /// <summary>Of each frame in seconds, from any origin; null if the file has no clock.</summary>
    public List<double>? Times { get; init; }

    /// <summary>Of the current, in hertz.</summary>
    public double? Frequency { get; init; }

    /// <summary>The current's amplitude.</summary>
    public double? Amperes { get; init; }

    /// <summary>It is a user's table that names its own electrodes, and may name them wrongly.</summary>
    public bool IsTable { get; init; }
}

/// <summary>An array exactly as the user's file holds it.</summary>
/// <param name="Source">How messages name it, such as <c>tank.toml:12: ref.mat:Uelref</c>.</param>
/// <param name="Device">If given, each row is a frame, injection by injection, in the protocol's own order.</param>
internal sealed record StoredArray(string Source, NumericArray Array, Device? Device = null)
{
    public StoredArray(string source, Matrix values)
        : this(source, NumericArray.Of(values))
    {
    }

    public Matrix Values
    {
        get => ArrayFile.AsMatrix(Array, Source);
        init => Array = NumericArray.Of(value);
    }
}

internal enum ValueOrder
{
    /// <summary>Every injection lists the same measurements in turn.</summary>
    Fixed,

    /// <summary>Each injection's values start at its own electrodes.</summary>
    Rotating,
}

/// <summary>A measurement file's <c>[protocol]</c>. A null leaves the choice to the data.</summary>
/// <param name="Skip">The current enters electrode l and leaves l + 1 + Skip.</param>
/// <param name="Driven">Whether to use the values on electrodes that carry current.</param>
/// <param name="Check">False makes a warning of the order check's refusal.</param>
internal sealed record ProtocolSettings(
    int? Skip = null, int? MeasureSkip = null, ValueOrder? Order = null, bool? Driven = null, bool Check = true)
{
    /// <summary>Whether the section is there at all. Then the skip is 0 unless it says otherwise.</summary>
    public bool IsGiven { get; init; }
}

/// <summary>Frames from the first to the last, counted from 1.</summary>
/// <param name="Source">The key that chose them, with its file and line.</param>
internal sealed record FrameRange(int First, int Last, string Source)
{
    public bool Contains(int index) => index + 1 >= First && index < Last;
}

/// <summary>A tank or body, and what was measured in it.</summary>
/// <param name="Body">With its electrodes.</param>
/// <param name="Currents">Electrodes × injections; null if the protocol or the frames say what was injected.</param>
/// <param name="Pattern">Electrodes × measurements; null for the protocol's, or each electrode's own potential.</param>
/// <param name="References">The tank without its targets. Empty if some of the frames are the reference.</param>
/// <param name="Frames">Each holds one frame or many. NaN is missing.</param>
internal sealed record Measurements(
    BodyParts Body,
    StoredArray? Currents,
    StoredArray? Pattern,
    IReadOnlyList<StoredArray> References,
    IReadOnlyList<StoredArray> Frames)
{
    public ProtocolSettings Protocol { get; init; } = new();

    /// <summary>Whether every frame is to be imaged too.</summary>
    public bool Series { get; init; }

    public FrameRange? ReferenceFrames { get; init; }

    /// <summary>Those that are averaged; by default all but the reference's.</summary>
    public FrameRange? UseFrames { get; init; }
}
