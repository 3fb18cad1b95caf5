using System.Numerics.Tensors;

namespace EitCluster.LinearAlgebra;

/// <summary>Arithmetic on values of which some may be missing, which NaN marks.</summary>
internal static class Entrywise
{
    /// <summary>Each entry times its own factor.</summary>
    public static Matrix Scaled(this Matrix values, Matrix factors)
    {
        var product = new Matrix(values.Rows, values.Columns);
        TensorPrimitives.Multiply(values.Values, factors.Values, product.Values);
        return product;
    }

    /// <summary>Of the known values; NaN if there are none.</summary>
    public static double Median(this IEnumerable<double> values) => values.Quantile(0.5);

    public static double Quantile(this IEnumerable<double> values, double share)
    {
        double[] known = [.. values.Where(value => !double.IsNaN(value))];
        Array.Sort(known);
        return known.Length == 0 ? double.NaN : known[Math.Min(known.Length - 1, (int)(share * known.Length))];
    }
}
