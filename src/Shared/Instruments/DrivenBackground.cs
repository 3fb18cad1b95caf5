using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>A background under combinations of its currents, with no further solve.</summary>
/// <param name="combinations">A column for each; null for the currents themselves.</param>
internal sealed class DrivenBackground(IBackground inner, Matrix? combinations) : IBackground
{
    public int Currents => combinations?.Columns ?? inner.Currents;

    public Shape Domain => inner.Domain;

    public double Conductivity => inner.Conductivity;

    public bool IsUniform { get; } = inner.IsUniform;

    public Matrix Map { get; } =
        combinations is null ? inner.Map : combinations.TransposeTimes(inner.Map * combinations);

    public IEnumerable<ContactPoint> Contacts => inner.Contacts;

    public double ConductivityAt(Point point) => IsUniform ? Conductivity : inner.ConductivityAt(point);

    public Matrix Potentials(ReadOnlySpan<Point> points) =>
        combinations is null ? inner.Potentials(points) : inner.Potentials(points) * combinations;

    public void Gradients(Point z, Span<double> gradients)
    {
        if (combinations is null)
        {
            inner.Gradients(z, gradients);
            return;
        }

        Span<double> own = stackalloc double[Domain.Dimension * inner.Currents];
        inner.Gradients(z, own);
        gradients[..(Domain.Dimension * Currents)].Clear();
        for (int k = 0; k < own.Length; k++)
            Vectors.AddScaled(
                own[k], combinations.Row(k % inner.Currents), gradients.Slice(k / inner.Currents * Currents, Currents));
    }
}
