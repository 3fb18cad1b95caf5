using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>
/// The bounded fit proper: a contrast at every node, within bounds, with little total variation, linearised again and
/// again round its own estimate.
/// </summary>
internal sealed class BoundedImage
{
    /// <summary>
    /// The cost, in units of log-likelihood, of a full jump across an outline of unit length or area.
    /// </summary>
    private const double OutlineCost = 5;

    private const int Passes = 4;

    private readonly TotalVariation solver;

    /// <param name="amplitude">A first guess at the largest |s|. Each pass takes it from the one before.</param>
    public BoundedImage(Medium medium, Observation data, double amplitude, Bounds bounds)
    {
        (solver, Contrasts) = (new TotalVariation(medium), new double[bounds.Upper.Length]);
        for (int pass = 0; pass < Passes; pass++)
        {
            Field field = medium.Solve(medium.Means(Contrasts));
            Matrix response = data.Response(field.NodalSensitivities());
            double[] target = data.Residual(field.Difference);
            for (int node = 0; node < Contrasts.Length; node++)
                Vectors.AddScaled(Contrasts[node], response.Row(node), target);
            solver.Pose(response, target, OutlineCost / amplitude, amplitude);

            // Full steps overshoot to and fro near a perfect contrast.
            double step = pass == 0 || pass == Passes - 1 ? 1 : 0.7;
            Contrasts = [.. Contrasts.Zip(solver.Minimise(bounds), (from, to) => from + step * (to - from))];
            amplitude = Math.Max(Contrasts.Max(Math.Abs), amplitude / 10);
        }
    }

    public double[] Contrasts { get; }

    /// <summary>The last pass again, within tighter bounds.</summary>
    public double[] Within(Bounds bounds) => solver.Minimise(bounds);
}
