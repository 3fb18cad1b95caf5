using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>The known values of one injection: y = Xβ + Σ Z_s u_s + e.</summary>
/// <param name="Design">X: a row for each value and a column for each parameter that all injections share.</param>
/// <param name="Sources">Z_s: how each kind of error, drawn afresh for every injection, shows in the values.</param>
/// <param name="Variances">Those of e, the noise that is known beforehand.</param>
internal sealed record Injection(double[] Values, Matrix Design, Matrix[] Sources, double[] Variances)
{
    /// <summary>Z_s Z_sᵀ.</summary>
    public Matrix[] Grams { get; } = [.. Sources.Select(z => z.TimesTranspose(z))];

    /// <summary>Leaves out the rows whose value is NaN.</summary>
    public static Injection Known(double[] values, Matrix design, Matrix[] sources, double[] variances)
    {
        int[] known = [.. Enumerable.Range(0, values.Length).Where(m => !double.IsNaN(values[m]))];
        return new Injection(
            [.. known.Select(m => values[m])],
            design.SelectRows(known),
            [.. sources.Select(z => z.SelectRows(known))],
            [.. known.Select(m => variances[m])]);
    }

    public double[] Residual(double[] parameters) => [.. Values.Zip(Design.Times(parameters), (y, x) => y - x)];
}

/// <summary>
/// A linear model whose errors have sizes that are not known: u_s of injection j has the variance v_s·w_j. Both are
/// estimated from what the parameters leave unexplained, which is what breaks reciprocity or superposition. The w_j
/// keep one bad injection from spoiling the rest.
/// </summary>
internal sealed class MixedModel
{
    /// <summary>Each w_j is drawn towards 1 as if by this many more values.</summary>
    private const double Steadiness = 8;

    /// <summary>With fewer values to spare than this, the first guess at the errors stands.</summary>
    private const double FewestSpare = 10;

    private readonly Injection[] injections;
    private readonly double[] precisions, variances, weights;

    /// <param name="deviations">Of each parameter, a priori, about zero.</param>
    /// <param name="sizes">A first guess at each √v_s.</param>
    public MixedModel(Injection[] injections, double[] deviations, double[] sizes, int passes)
    {
        (this.injections, precisions) = (injections, [.. deviations.Select(d => 1 / (d * d))]);
        (variances, weights) = ([.. sizes.Select(size => size * size)], Vectors.Filled(injections.Length, 1));
        int values = injections.Sum(injection => injection.Values.Length);
        for (int pass = 0; ; pass++)
        {
            (Information, Pull) = NormalEquations();
            DenseCholesky posterior = DenseCholesky.Factor(Information.PlusDiagonal(k => precisions[k]).Stiffened());
            Parameters = posterior.Solve(Pull);
            if (pass == passes)
                break;

            // The parameters use up tr(H(H + Λ)⁻¹) of the values.
            Matrix root = MatrixForms.Diagonal([.. precisions.Select(Math.Sqrt)]);
            double spare = values - deviations.Length + posterior.Whiten(root).Values.SumOfSquares();
            if (spare < FewestSpare)
                break;
            ErrorsAreEstimated = true;
            double[][] residuals = [.. injections.Select(injection => injection.Residual(Parameters))];
            for (int round = 0; round < 4; round++)
                Rescale(residuals, spare / values);
        }
    }

    /// <summary>H = XᵀC⁻¹X, with C the errors' covariance.</summary>
    public Matrix Information { get; }

    /// <summary>XᵀC⁻¹y.</summary>
    public double[] Pull { get; }

    /// <summary>The most probable β.</summary>
    public double[] Parameters { get; }

    public bool ErrorsAreEstimated { get; }

    /// <summary>√v_s.</summary>
    public double[] Sizes => [.. variances.Select(Math.Sqrt)];

    /// <summary>The most probable u_s of one injection.</summary>
    public double[] Errors(int injection, int source)
    {
        double[] pull = Covariance(injection).Solve(injections[injection].Residual(Parameters));
        return (variances[source] * weights[injection] * injections[injection].Sources[source]).Transpose().Times(pull);
    }

    /// <summary>XᵀC⁻¹ of one injection: what each of its values adds to <see cref="Pull"/>.</summary>
    public Matrix PullOf(int injection) => Covariance(injection).Solve(injections[injection].Design).Transpose();

    /// <summary>
    /// The mean variance of a value, from what was known beforehand and from the first so many sources.
    /// </summary>
    public double MeanVariance(int sources) =>
        injections.SelectMany((injection, j) => injection.Variances.Select((known, m) =>
        known + Enumerable.Range(0, sources).Sum(s => variances[s] * weights[j] * injection.Grams[s][m, m]))).Average();

    private DenseCholesky Covariance(int j)
    {
        Matrix sum = MatrixForms.Diagonal(injections[j].Variances);
        for (int s = 0; s < variances.Length; s++)
            Vectors.AddScaled(variances[s] * weights[j], injections[j].Grams[s].Values, sum.Values);
        return DenseCholesky.Factor(sum.Stiffened());
    }

    private (Matrix Information, double[] Pull) NormalEquations()
    {
        (Matrix information, Matrix pull) = (new(precisions.Length, precisions.Length), new(precisions.Length, 1));
        foreach ((int j, Injection injection) in injections.Index())
        {
            DenseCholesky covariance = Covariance(j);
            Matrix design = covariance.Whiten(injection.Design);
            MatrixProduct.Add(1, design.View.Transposed, design, information);
            MatrixProduct.Add(1, design.View.Transposed, covariance.Whiten(injection.Values.AsColumn()), pull);
        }

        return (information, pull.Values);
    }

    /// <summary>MacKay's fixed point: each variance is scaled by what its errors do over what they should.</summary>
    /// <param name="freedom">The share of the values that the parameters leave free.</param>
    private void Rescale(double[][] residuals, double freedom)
    {
        (double[] seen, double[] due) = (new double[variances.Length], new double[variances.Length]);
        foreach ((int j, double[] residual) in residuals.Index())
        {
            Matrix inverse = Covariance(j).Inverse(residual.Length);
            double[] pull = inverse.Times(residual);
            for (int s = 0; s < variances.Length; s++)
            {
                seen[s] += weights[j] * Math.Max(0, Vectors.Dot(pull, injections[j].Grams[s].Times(pull)));
                due[s] += weights[j] * freedom * Vectors.Dot(inverse.Values, injections[j].Grams[s].Values);
            }

            weights[j] *= Vectors.Dot(pull, residual) / freedom;
        }

        // The w_j carry only the differences between injections, and the v_s the common level.
        double[] levels = [.. weights.Zip(residuals, (w, residual) => w / residual.Length).Order()];
        double typical = Math.Max(levels[levels.Length / 2], double.Epsilon);
        for (int j = 0; j < weights.Length; j++)
            weights[j] = (Steadiness + Math.Min(weights[j] / typical, 1e12)) / (Steadiness + residuals[j].Length);
        for (int s = 0; s < variances.Length; s++)
            variances[s] *= due[s] > 0 ? Math.Max(seen[s] / due[s], 1e-2) : 1;
    }
}
