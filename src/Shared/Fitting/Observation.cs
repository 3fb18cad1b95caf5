using System.Numerics.Tensors;
using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>
/// All that data say about a symmetric L: Values = A·pack(L) + independent noise of variance 1. A matrix with noise
/// and a tank's voltages both come down to this, so one fit serves them.
/// </summary>
internal abstract record Observation(double[] Values)
{
    /// <summary>Turns rows of changes in the packed L into rows of changes in the values.</summary>
    public abstract Matrix Response(Matrix changes);

    /// <summary>A·pack(L).</summary>
    public abstract double[] Predict(double[] packed);

    /// <summary>What a model's packed L leaves unexplained.</summary>
    public double[] Residual(double[] packed)
    {
        double[] residual = Predict(packed);
        TensorPrimitives.Subtract(Values, residual, residual);
        return residual;
    }
}

/// <summary>Each entry of L on its own: A = diag(Weights).</summary>
internal sealed record EntryObservation(double[] Weights, double[] Values) : Observation(Values)
{
    /// <summary>
    /// L in its own eigenvectors. The model may be wrong by |L|^½ E |L|^½, where E is symmetric white noise of size
    /// <paramref name="relative"/>. Every eigenvalue above the noise then counts by its relative error, and the small
    /// ones, which hold the shape, are not drowned by the large.
    /// </summary>
    /// <param name="noise">The deviation of each entry before symmetrising, which averages two of them.</param>
    public static EntryObservation Of(double[] eigenvalues, double noise, double relative)
    {
        (int I, int J)[] entries = Packed.Entries(eigenvalues.Length);
        double[] roots = [.. eigenvalues.Select(value => Math.Sqrt(relative * Math.Abs(value)))];
        double[] weights = Array.ConvertAll(
            entries, e => (e.I == e.J ? 1 : Math.Sqrt(2)) / double.Hypot(noise, roots[e.I] * roots[e.J]));
        double[] values = [.. entries.Zip(weights, (e, weight) => e.I == e.J ? weight * eigenvalues[e.I] : 0)];
        return new EntryObservation(weights, values);
    }

    public override Matrix Response(Matrix changes)
    {
        var response = new Matrix(changes.Rows, changes.Columns);
        for (int i = 0; i < changes.Rows; i++)
            TensorPrimitives.Multiply(changes.Row(i), Weights, response.Row(i));
        return response;
    }

    public override double[] Predict(double[] packed) => Response(new Matrix(1, packed.Length, packed)).Values;
}

/// <summary>Mixtures of the entries of L: A = Rows.</summary>
internal sealed record MixedObservation(Matrix Rows, double[] Values) : Observation(Values)
{
    private readonly Matrix columns = Rows.Transpose();

    /// <summary>
    /// The observation with AᵀA = H and Aᵀ·Values = pull, by a Cholesky factorisation with pivots. It stops where the
    /// data know less than was known before, so that few data make few rows.
    /// </summary>
    /// <param name="deviations">How large each entry of L may be.</param>
    public static MixedObservation Of(Matrix information, double[] pull, double[] deviations)
    {
        (List<double[]> rows, List<double> values) = ([], []);
        double[] left = [.. deviations.Select((_, k) => information[k, k])];
        double least = Math.Max(0.1, 1e-13 * left.Zip(deviations, (h, d) => h * d * d).Max());
        while (true)
        {
            int pivot = Enumerable.Range(0, left.Length).MaxBy(k => left[k] * deviations[k] * deviations[k]);
            if (!(left[pivot] * deviations[pivot] * deviations[pivot] > least))
                break;
            double[] row = [.. information.Row(pivot)];
            (double value, double root) = (pull[pivot], Math.Sqrt(left[pivot]));
            for (int k = 0; k < rows.Count; k++)
            {
                Vectors.AddScaled(-rows[k][pivot], rows[k], row);
                value -= rows[k][pivot] * values[k];
            }

            Vectors.Scale(1 / root, row);
            for (int k = 0; k < left.Length; k++)
                left[k] = k == pivot ? 0 : left[k] - row[k] * row[k];
            rows.Add(row);
            values.Add(value / root);
        }

        Matrix factor = rows.Count > 0 ? MatrixForms.FromRows(rows) : new Matrix(1, left.Length);
        return new MixedObservation(factor, [.. values.DefaultIfEmpty()]);
    }

    public override Matrix Response(Matrix changes) => changes * columns;

    public override double[] Predict(double[] packed) => Rows.Times(packed);
}

/// <summary>Data whose errors are taken to be larger by a factor.</summary>
internal sealed record DoubtedObservation(Observation Data, double Factor)
    : Observation(Array.ConvertAll(Data.Values, value => value / Factor))
{
    public override Matrix Response(Matrix changes) => 1 / Factor * Data.Response(changes);

    public override double[] Predict(double[] packed) =>
        Array.ConvertAll(Data.Predict(packed), value => value / Factor);
}
