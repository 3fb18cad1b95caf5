namespace EitCluster.Detection.Fitting;

/// <summary>
/// What is expected of an inclusion before any data, as a negative log-probability. Lengths are in units of the
/// domain's radius.
/// </summary>
/// <param name="Strength">The most likely ln |ln(σ/σ₀)|.</param>
internal sealed record InclusionPrior(double SizeSpread, double Strength, double StrengthSpread, double Variation)
{
    /// <summary>What one more inclusion must gain in log-likelihood to be believed.</summary>
    public const double Admission = 20;

    private const double SolidSpread = 0.7;
    private const double SolidSize = 0.5;
    private const double SolidStrength = 1.5;
    private const double SolidVariation = 0.1;
    private const double Freedom = 3;
    private const double Roughness = 0.15;
    private const double Decay = 1.5;

    /// <summary>Moderate contrasts are as likely as strong ones.</summary>
    public static InclusionPrior Any { get; } = new(1, 0.7, 1, 0.2);

    /// <summary>What stands in a tank is mostly plastic or metal.</summary>
    public static InclusionPrior Solid { get; } = new(SolidSize, SolidStrength, SolidSpread, SolidVariation);

    /// <param name="gradient">Receives the cost's gradient.</param>
    /// <param name="curvature">Receives the diagonal of a quadratic that lies above the cost.</param>
    public double Cost(Inclusion inclusion, Span<double> gradient, Span<double> curvature)
    {
        double[] p = inclusion.Parameters;
        double cost = Admission;
        gradient.Clear();
        curvature.Fill(1);

        cost += Normal(Inclusion.LogRadius, Math.Log(0.2), SizeSpread, p, gradient, curvature);
        cost += Normal(Inclusion.OutlineParameters, Strength, StrengthSpread, p, gradient, curvature);
        for (int k = Inclusion.OutlineParameters + 1; k < Inclusion.Count; k++)
            cost += Normal(k, 0, Variation, p, gradient, curvature);

        // Student's t on each a_k: most are near zero, and the few that make a corner or an arm may be large.
        for (int n = 0; n < Inclusion.Orders.Length; n++)
        {
            int k = Inclusion.FirstHarmonic + 2 * n;
            double spread = Freedom * Math.Pow(Roughness / Math.Pow(Math.Abs(Inclusion.Orders[n]), Decay), 2);
            double size = p[k] * p[k] + p[k + 1] * p[k + 1];
            cost += (Freedom + 2) / 2 * Math.Log(1 + size / spread);
            curvature[k] = curvature[k + 1] = (Freedom + 2) / (spread + size);
            (gradient[k], gradient[k + 1]) = (curvature[k] * p[k], curvature[k] * p[k + 1]);
        }

        return cost;
    }

    private static double Normal(
        int k, double mean, double deviation, double[] p, Span<double> gradient, Span<double> curvature)
    {
        curvature[k] = 1 / (deviation * deviation);
        gradient[k] = curvature[k] * (p[k] - mean);
        return gradient[k] * (p[k] - mean) / 2;
    }
}
