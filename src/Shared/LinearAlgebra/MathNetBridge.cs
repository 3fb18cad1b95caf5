using MathNetMatrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace EitCluster.LinearAlgebra;

/// <summary>Conversions to and from MathNet, which serves the decompositions outside the hot loops.</summary>
internal static class MathNetBridge
{
    public static MathNetMatrix ToMathNet(this Matrix a) =>
        MathNetMatrix.Build.Dense(a.Rows, a.Columns, a.Transpose().Values);

    public static Matrix ToMatrix(this MathNetMatrix a) => new(a.RowCount, a.ColumnCount, a.ToRowMajorArray());
}
