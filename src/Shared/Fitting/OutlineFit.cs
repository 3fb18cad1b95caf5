using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>Some inclusions, and how well they explain the data.</summary>
/// <param name="Inclusions">The holes come last.</param>
/// <param name="Cost">The negative log-posterior: ½‖residual‖² and each inclusion's prior.</param>
internal sealed record Explanation(
    Inclusion[] Inclusions, Phantom Phantom, Clearance Clearance, Field Field, double[] Residual, double Cost);

/// <summary>Moves outlines and contrasts towards the most probable, by Levenberg–Marquardt on the full model.</summary>
internal sealed class OutlineFit(Medium medium, EmptyBody body, Observation data, InclusionPrior prior)
{
    private const int Steps = 25;

    /// <summary>No step moves an outline by more than this share of its radius.</summary>
    private const double LongestStep = 0.7;

    /// <summary>The first damping, over the cost.</summary>
    private const double FirstDamping = 0.3;

    /// <summary>A step that gains less log-likelihood than this is the last.</summary>
    private const double LeastGain = 0.1;

    private int solves;

    public Observation Data => data;

    public InclusionPrior Prior => prior;

    /// <summary>Forward solves so far. Effort is counted in these, never in time, so that results repeat.</summary>
    public int Solves => solves;

    public Explanation Evaluate(Inclusion[] inclusions)
    {
        Interlocked.Increment(ref solves);
        inclusions = [.. inclusions.OrderBy(inclusion => inclusion.IsHole)];
        var phantom = new Phantom(inclusions, medium);
        Field field = medium.Solve(phantom.Contrasts);
        double[] residual = data.Residual(field.Difference);
        var clearance = new Clearance(inclusions, body);
        double cost = residual.SumOfSquares() / 2 + prior.Of(inclusions).Cost + clearance.Cost;
        return new Explanation(inclusions, phantom, clearance, field, residual, cost);
    }

    /// <summary>The most probable of some starts, each refined.</summary>
    public Explanation Best(IEnumerable<Inclusion[]> starts) =>
        Dedicated.Map<Inclusion[], Explanation>([.. starts], () => start => Refine(start)).MinBy(each => each.Cost)!;

    /// <param name="rival">A cost to beat. The descent stops early once it is plainly too slow for that.</param>
    public Explanation Refine(Inclusion[] start, double rival = double.PositiveInfinity)
    {
        Explanation best = Evaluate(start);
        double damping = FirstDamping * best.Cost;
        for (int step = 0; step < Steps && start.Length > 0; step++)
        {
            (_, Matrix curvature, double[] descent) = Linearise(best);
            Explanation? next = null;
            for (int attempt = 0; attempt < 5 && next is null; attempt++)
            {
                Explanation trial = Evaluate(Moved(best.Inclusions, curvature, descent, damping));
                (next, damping) = trial.Cost < best.Cost ? (trial, damping / 4) : (null, Math.Max(6 * damping, 10));
            }

            if (next is null)
                break;
            double gain = best.Cost - next.Cost;
            best = next;
            bool hopeless = best.Cost - gain * Math.Min(Steps - step, 8) > rival;
            if (step >= 2 && (gain < LeastGain + 1e-4 * best.Cost || hopeless))
                break;
        }

        return best;
    }

    /// <summary>The response J of the data to each parameter, JJᵀ with the prior's curvature, and −∇cost.</summary>
    public (Matrix Response, Matrix Curvature, double[] Descent) Linearise(Explanation at)
    {
        Matrix response = data.Response(at.Phantom.Sensitivities(at.Field));
        (_, double[] gradient, double[] curvature) = prior.Of(at.Inclusions);
        double[] descent = response.Times(at.Residual);
        Vectors.AddScaled(-1, gradient, descent);
        Matrix sum = response.TimesTranspose(response).PlusDiagonal(k => curvature[k]);
        at.Clearance.AddTo(sum, descent);
        return (response, sum, descent);
    }

    private static Inclusion[] Moved(Inclusion[] inclusions, Matrix curvature, double[] descent, double damping)
    {
        // A step is measured by how far it bends an outline, relative to that inclusion's size.
        double[] metric =
        [
            .. inclusions.SelectMany(inclusion => (double[])
            [
                .. Vectors.Filled(inclusion.Dimension, Math.Pow(inclusion.Radius, -2)),
                1,
                .. inclusion.Modes.Orders.Select(k => k * k),
                .. Vectors.Filled(inclusion.Count - inclusion.OutlineParameters, 0.3),
            ]),
        ];

        Matrix damped = curvature.PlusDiagonal(k => damping * metric[k] + 1e-12 * curvature[k, k]);
        double[] step = DenseCholesky.Factor(damped).Solve(descent);
        double length = Math.Sqrt(step.Select((x, k) => x * x * metric[k]).Max());
        Vectors.Scale(Math.Min(1, LongestStep / length), step);
        return [.. inclusions.Zip(step.Chunk(inclusions[0].Count), (inclusion, own) =>
            inclusion with { Parameters = [.. inclusion.Parameters.Zip(own, (p, change) => p + change)] })];
    }
}
