using EitCluster.Frames;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;

namespace EitCluster.Reading.Devices;

/// <summary>
/// The text files of Rensselaer's ACT3: the current's amplitude, and then the 32 potentials for each of cos θ … cos 16θ
/// and sin θ … sin 15θ, one number to a line. The last electrode is at θ = 0.
/// </summary>
internal static class Act3Reader
{
    private const int Electrodes = 32, Patterns = 31;

    /// <summary>Null unless the numbers are as many, and each pattern's potentials follow its current.</summary>
    public static StoredArray? TryRead(NumericArray column, string path)
    {
        const int Length = Electrodes * Patterns;
        if (column.Shape is not [> Length and var rows, 1] || column.Imaginary is not null || !(column.Real[0] > 0)
            || rows % Length == 0)
        {
            return null;
        }

        Matrix currents = Matrix.Create(Electrodes, Patterns, (l, j) => j < Electrodes / 2
            ? double.CosPi(2.0 * (j + 1) * (l + 1) / Electrodes)
            : double.SinPi(2.0 * (j + 1 - Electrodes / 2) * (l + 1) / Electrodes));
        Matrix first = MatrixForms.Centring(Electrodes) * Matrix.Create(
            Electrodes, Patterns, (l, j) => column.Real[1 + j * Electrodes + l]);
        bool Follows(int j) => Vectors.Dot(first.Column(j), currents.Column(j))
            > 0.7 * Math.Sqrt(first.Column(j).SumOfSquares() * currents.Column(j).SumOfSquares());
        if (Enumerable.Range(0, Patterns).Count(Follows) < Patterns - 4)
            return null;

        // Millivolts and milliamperes. Files that were joined repeat the amplitude.
        double amplitude = column.Real[0];
        int stride = rows > Length + 1 && column.Real[Length + 1] == amplitude ? Length + 1 : Length;
        var device = new Device(
            "ACT3", new MeasurementProtocol(currents, Matrix.Identity(Electrodes)))
        { Amperes = amplitude / 1000 };
        var frames = DeviceFrames.Whole(path, device);
        while (frames.Count * stride + 1 is var start && start + Length <= rows)
            frames.Add(k => column.Real[start + k] / amplitude);
        if (frames.Count * stride + 1 < rows)
            frames.CutOff();
        return frames.Finish();
    }
}
