using EitCluster.LinearAlgebra;

namespace EitCluster.Detection.Fitting;

/// <summary>
/// All that data say about a symmetric L: Values = Rows·pack(L) + independent noise of variance 1. A matrix with noise
/// and a tank's voltages both come down to this, so one fit serves them.
/// </summary>
internal sealed record Observation(Matrix Rows, double[] Values)
{
    /// <summary>Each entry of L with noise of the given standard deviation; symmetrising averages two of them.</summary>
    public static Observation OfMatrix(Matrix difference, double noise)
    {
        (int I, int J)[] entries = Packed.Entries(difference.Rows);
        var rows = new Matrix(entries.Length, entries.Length);
        for (int k = 0; k < entries.Length; k++)
            rows[k, k] = (entries[k].I == entries[k].J ? 1 : Math.Sqrt(2)) / noise;
        return new Observation(rows, rows.Times(Packed.Of(difference)));
    }

    /// <summary>
    /// Allows for a model that is wrong by G^½ E G^½ + F, where E and F are symmetric white noise of the two given
    /// sizes. With G = |L| every eigenvalue above the floor then counts by its relative error, and the small ones,
    /// which hold the shape, are not drowned by the large.
    /// </summary>
    public Observation WithModelError(Matrix g, double relative, double floor)
    {
        (int I, int J)[] entries = Packed.Entries(g.Rows);
        var error = new Matrix(entries.Length, entries.Length);
        for (int a = 0; a < entries.Length; a++)
        {
            (int i, int j) = entries[a];
            for (int b = 0; b < entries.Length; b++)
            {
                (int k, int l) = entries[b];
                error[a, b] = relative * relative * (g[i, k] * g[j, l] + g[i, l] * g[j, k]) / 2;
            }

            error[a, a] += floor * floor * (i == j ? 1 : 0.5);
        }

        Matrix covariance = (Rows * error).TimesTranspose(Rows);
        for (int k = 0; k < Values.Length; k++)
            covariance[k, k] = 1 + covariance[k, k] * (1 + 1e-10);
        DenseCholesky factor = DenseCholesky.Factor(covariance);
        return new Observation(factor.Whiten(Rows), factor.Whiten(new Matrix(Values.Length, 1, Values)).Values);
    }

    /// <summary>What a model's packed L leaves unexplained.</summary>
    public double[] Residual(double[] packed)
    {
        double[] residual = [.. Values];
        Vectors.AddScaled(-1, Rows.Times(packed), residual);
        return residual;
    }

    /// <summary>Turns rows of changes in the packed L into rows of changes in the values.</summary>
    public Matrix Response(Matrix changes) => changes.TimesTranspose(Rows);
}
