using EitCluster.Sampling;
using MathNet.Numerics.Distributions;

namespace EitCluster.Sfem;

/// <summary>
/// Whether the sample mean and the SFEM mean are as close as their errors allow. It compares Frobenius norms, because
/// entry by entry it would raise alarms on entries that are pure round-off.
/// </summary>
/// <param name="Distance">‖L(samples) − L(SFEM)‖.</param>
/// <param name="StandardErrors">How many standard errors make up <paramref name="Sampling"/>.</param>
/// <param name="Size">‖L(samples)‖.</param>
/// <param name="Solver">What the solver's tolerance, SFEM's iteration and round-off may add.</param>
internal sealed record CrossCheck(
    double Distance, double StandardErrors, double Sampling, double Truncation, double Solver, double Size)
{
    // The promise is 1e-4. Student's law is exact only for normal errors, so the rest is a margin for skewed ones.
    private const double FalseAlarmRate = 1e-6;

    public double Allowance => Sampling + Truncation + Solver;

    public bool Agrees => Distance <= Allowance;

    /// <summary>False where so much is allowed that an L of zero would pass too.</summary>
    public bool IsSharp => Sampling + Truncation <= Size + Solver;

    /// <param name="solverError">A bound on the Frobenius norm of the solver's error in one sample.</param>
    public static CrossCheck Of(Estimate sampled, SfemSolution sfem, double solverError)
    {
        // The worst case is that all entries move together; then distance over standard error is Student's t.
        double k = sampled.DegreesOfFreedom switch
        {
            // MathNet searches no further than 800, which these two exceed. They have closed forms.
            1 => 1 / Math.Tan(Math.PI * FalseAlarmRate / 2),
            2 => (1 - FalseAlarmRate) / Math.Sqrt(FalseAlarmRate * (1 - FalseAlarmRate / 2)),
            var freedom => StudentT.InvCDF(0, 1, Math.Min(freedom, 1000), 1 - FalseAlarmRate / 2),
        };
        return new CrossCheck(
            (sampled.Mean - sfem.Map).FrobeniusNorm,
            k,
            k * sampled.StandardError.FrobeniusNorm,
            sfem.Truncation,
            solverError + sfem.Accuracy,
            sampled.Mean.FrobeniusNorm);
    }
}
