using EitCluster.Frames;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>The currents that were both injected and measured: only between these is L a symmetric matrix.</summary>
internal static class CoveredCurrents
{
    /// <summary>Squared singular values below this share of the largest are rounded digits, not patterns.</summary>
    private const double Negligible = 1e-5;

    /// <summary>An orthonormal basis of them, in columns, for the patterns that have any value at all.</summary>
    public static Matrix Of(MeasurementProtocol protocol, Matrix values)
    {
        static Matrix Projector(Matrix patterns, Matrix values)
        {
            int[] used = [.. Enumerable.Range(0, values.Columns).Where(j => !values.Column(j).All(double.IsNaN))];
            Matrix columns = patterns.Transpose().SelectRows(used).Transpose();
            return columns * PseudoInverse(columns);
        }

        var both = SymmetricEigen.Of(
            Projector(protocol.Currents, values) + Projector(protocol.Pattern, values.Transpose()));
        return both.Vectors.Slice(.., ..both.Values.Count(value => value > 1.99));
    }

    /// <summary>The combinations of some currents that lie largely in the span of an orthonormal basis.</summary>
    public static Matrix Within(Matrix basis, Matrix currents)
    {
        Matrix parts = basis.TransposeTimes(currents);
        var kept = SymmetricEigen.Of(parts.TransposeTimes(parts));
        return currents * kept.Vectors.Slice(.., ..kept.Values.Count(share => share > 0.4));
    }

    /// <summary>‖R − Rᵀ‖/‖R‖ between the covered currents, where R is what the values give.</summary>
    /// <param name="expected">Stands in for the missing values.</param>
    public static double ReciprocityError(MeasurementProtocol protocol, Matrix values, Matrix expected)
    {
        Matrix covered = Of(protocol, values), misfit = protocol.Degrounded(values - expected, values);
        double[] known = [.. misfit.Values.Select(value => double.IsNaN(value) ? 0 : value)];
        Matrix whole = expected + new Matrix(values.Rows, values.Columns, known);
        Matrix measurements = PseudoInverse(protocol.Pattern) * covered;
        Matrix map = measurements.TransposeTimes(whole * (PseudoInverse(protocol.Currents) * covered));
        return map.FrobeniusNorm > 0 ? (map - map.Transpose()).FrobeniusNorm / map.FrobeniusNorm : 0;
    }

    private static Matrix PseudoInverse(Matrix a)
    {
        var gram = SymmetricEigen.Of(a.TimesTranspose(a));
        return a.TransposeTimes(gram.Map(value => value > Negligible * gram.Values[0] ? 1 / value : 0));
    }
}
