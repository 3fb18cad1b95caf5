using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Simplices;
using EitCluster.Studies;

namespace EitCluster.Adaptivity;

/// <summary>The probes at one order and at the next, on one mesh: how far L moves, and which cells move it.</summary>
/// <param name="Distance">In the Frobenius norm.</param>
/// <param name="Size">That of L.</param>
/// <param name="Shares">Each cell's part of the distance. They add up to 1.</param>
internal sealed record OrderComparison(double Distance, double Size, double[] Shares, int Unknowns, int FinerUnknowns)
{
    public static OrderComparison Of(Study study, Mesh mesh, int order, PixelLaws laws, double[][] probes)
    {
        ProbeSolutions Solved(int p) => new(Discretisation.Of(study, mesh, p), laws, probes);
        Task<ProbeSolutions> own = Dedicated.Run(() => Solved(order));
        (ProbeSolutions fine, ProbeSolutions coarse) = (Solved(order + 1), own.GetAwaiter().GetResult());

        Matrix lift = Tabulation.Of(coarse.Body.Basis.Element, fine.Body.Basis.Element.Nodes).Values;
        double[] shares = Dedicated.Map<int,
            double>([.. Enumerable.Range(0, mesh.Cells.Length)], () => t => Energy(coarse, fine, lift, t));
        Vectors.Scale(1 / Math.Max(shares.Sum(), double.Epsilon * 1e20), shares);
        return new OrderComparison(
            Probes.Distance(fine.Maps.Zip(coarse.Maps, (a, b) => a - b)),
            Probes.Size(fine.Maps),
            shares,
            coarse.Body.Basis.Count,
            fine.Body.Basis.Count);
    }

    /// <summary>
    /// Galerkin's error in Λ is the energy of the error e in u. So with e₀ the error in u₀, a cell adds to L's
    /// (σ − σ₀)‖e‖² + σ₀(e − e₀, e + e₀). The last is bounded by the two norms, which covers L's off-diagonal entries.
    /// </summary>
    private static double Energy(ProbeSolutions coarse, ProbeSolutions fine, Matrix lift, int cell)
    {
        (BoundaryProblem problem, int n) = (fine.Body.Problem, lift.Rows);
        int[] elements = [.. problem.ElementsOf(cell)];
        var k = new Matrix(n, n);
        foreach (int element in elements)
            Vectors.AddScaled(1, problem.System.MatrixOf(element).Values, k.Values);
        (Matrix Error, Matrix Flux) Difference(Matrix low, Matrix high)
        {
            Matrix error = high.SelectRows(problem.Basis.UnknownsOf(cell));
            MatrixProduct.Add(-1, lift, low.SelectRows(coarse.Body.Basis.UnknownsOf(cell)), error);
            return (error, k * error);
        }

        bool isExact = fine.Body.Background is not MeshBackground && problem.Mesh.Cells[cell].Region == 0;
        (Matrix Error, Matrix Flux)? incident = isExact ? null : Difference(coarse.Incident, fine.Incident);
        double e0 = incident is var (own, flux) ? Vectors.Dot(own.Values, flux.Values) : 0;
        double sum = 0, sigma0 = fine.BackgroundWeights[elements[0]];
        for (int probe = 0; probe < fine.Maps.Length; probe++)
        {
            (Matrix error, Matrix kw) = Difference(coarse.Scattered[probe], fine.Scattered[probe]);
            double w = Vectors.Dot(error.Values, kw.Values);
            double both = incident is null ? 0 : Vectors.Dot(incident.Value.Error.Values, kw.Values);
            double sigma = elements.Average(element => fine.Weights[probe][element]);
            sum += Math.Abs((sigma - sigma0) * (e0 - 2 * both + w))
                + sigma0 * Math.Sqrt(Math.Abs(w * (4 * e0 - 4 * both + w)));
        }

        return sum;
    }
}
