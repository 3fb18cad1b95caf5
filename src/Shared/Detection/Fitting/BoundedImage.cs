using EitCluster.LinearAlgebra;

namespace EitCluster.Detection.Fitting;

/// <summary>
/// The bounded fit proper: a contrast at every node, within bounds, with little total variation, linearised again and
/// again round its own estimate.
/// </summary>
internal sealed class BoundedImage(Scattering model, Observation data)
{
    private readonly TotalVariation solver = new(model.Mesh.Mesh);

    /// <summary>The cost, in units of log-likelihood, of a full jump along an outline one radius long.</summary>
    private const double OutlineCost = 5;

    /// <param name="amplitude">A first guess at the largest |s|. Each pass takes it from the one before.</param>
    public double[] Fit(double[] start, double amplitude, Bounds bounds, int passes)
    {
        double[] image = start;
        for (int pass = 0; pass < passes; pass++)
        {
            Field field = model.Solve(model.Mesh.Means(image));
            Matrix response = data.Response(field.NodalSensitivities());
            double[] target = data.Residual(field.Difference);
            for (int node = 0; node < image.Length; node++)
                Vectors.AddScaled(image[node], response.Row(node), target);
            double[] next = solver.Minimise(response, target, OutlineCost / amplitude, amplitude, bounds);

            // Full steps overshoot to and fro near a perfect contrast.
            double step = pass == 0 || pass == passes - 1 ? 1 : 0.7;
            image = [.. image.Zip(next, (from, to) => from + step * (to - from))];
            amplitude = Math.Max(image.Max(Math.Abs), amplitude / 10);
        }

        return image;
    }
}
