using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>An array exactly as the user's file holds it; a vector is one row or one column.</summary>
/// <param name="Source">How messages name it, such as <c>tank.toml:12: ref.mat:Uelref</c>.</param>
internal sealed record StoredArray(string Source, Matrix Values);

/// <summary>A round tank centred on the origin, and what was measured in it.</summary>
/// <param name="ElectrodeAngles">The centres of electrodes 1, 2, …, in degrees counter-clockwise from +x.</param>
/// <param name="ElectrodeWidth">In degrees.</param>
/// <param name="Currents">Electrodes × injections.</param>
/// <param name="Pattern">Electrodes × measurements; null when each electrode's own potential was measured.</param>
/// <param name="Reference">The empty tank: measurements × injections, or that matrix column by column.</param>
/// <param name="Frames">Shaped like the reference, or several such vectors side by side. NaN is missing.</param>
internal sealed record Measurements(
    double Radius,
    double[] ElectrodeAngles,
    double ElectrodeWidth,
    StoredArray Currents,
    StoredArray? Pattern,
    StoredArray Reference,
    IReadOnlyList<StoredArray> Frames);
