using EitCluster.Frames;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;

namespace EitCluster.Tests.Instruments;

/// <summary>The public measurements that docs/tanks.md credits, in <c>kit4/</c> and <c>ktc2023/</c>.</summary>
internal sealed class PublicTanks(string folder)
{
    public Measurements Kit4(string target) => new(
        SimulatedTank.Round(
            0.14, Enumerable.Range(0, 16).Select(l => 90 - 22.5 * l), double.RadiansToDegrees(0.025 / 0.14)),
        Read("kit4/datamat_1_0.mat:CurrentPattern"),
        Read("kit4/datamat_1_0.mat:MeasPattern"),
        [Read("kit4/datamat_1_0.mat:Uel")],
        [Read($"kit4/datamat_{target}.mat:Uel")]);

    public Measurements Ktc(int target, int level) => Challenge.AtLevel(level, new Measurements(
        SimulatedTank.Round(0.115, Enumerable.Range(0, 32).Select(l => 90 + 11.25 * l), 5.625),
        Read("ktc2023/ref.mat:Injref"),
        Read("ktc2023/ref.mat:Mpat"),
        [Read("ktc2023/ref.mat:Uelref")],
        [Unstacked(Read($"ktc2023/data{target}.mat:Uel"))]));

    public byte[] KtcTruth(int target) =>
        [.. Read($"ktc2023/true{target}.mat:truth").Values.Values.Select(v => (byte)v)];

    private static StoredArray Unstacked(StoredArray vector) =>
        vector with { Values = new Matrix(76, 31, vector.Values.Values).Transpose() };

    private StoredArray Read(string name) => new(name, ArrayFile.Read(Path.Combine(folder, name)));
}
