using System.Numerics.Tensors;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>
/// What is expected of inclusions before any data, as a negative log-probability. Lengths are in units of the
/// domain's radius.
/// </summary>
/// <param name="Admission">What each further inclusion of a sign must gain in log-likelihood to be believed.</param>
/// <param name="SizeSpread">The deviation of ln ρ about that of a typical radius.</param>
/// <param name="Strength">The most likely ln |ln(σ/σ₀)|.</param>
/// <param name="Variation">The deviation of each term by which the strength varies inside an inclusion.</param>
internal sealed record InclusionPrior(
    double Admission, double SizeSpread, double Strength, double StrengthSpread, double Variation)
{
    /// <summary>What the first inclusion of each sign must gain in log-likelihood.</summary>
    public const double Novelty = 20;

    private const double TypicalRadius = 0.2, FaintRadius = 0.4;

    // The aₖ of each order follow Student's t with the scale Roughness/|k|^Decay, which all of that order share: most
    // are near zero, and the few that make a corner or an arm may be large.
    private const double Freedom = 3;
    private const double Roughness = 0.15;
    private const double Decay = 1.5;

    /// <summary>
    /// Tissue or a vegetable may differ little from its liquid, and is seen only if it is large. Such an inclusion pays
    /// this admission on top of the usual one.
    /// </summary>
    private static readonly InclusionPrior Faint =
        new(Admission: 4, SizeSpread: 0.5, Strength: -1, StrengthSpread: 1.5, Variation: 0.2);

    /// <summary>Moderate contrasts are as likely as strong ones.</summary>
    public static InclusionPrior Any { get; } =
        new(Admission: 20, SizeSpread: 1, Strength: 0.7, StrengthSpread: 1, Variation: 0.2);

    /// <summary>What stands in a tank is mostly plastic or metal, and of a size to be handled.</summary>
    public static InclusionPrior Solid { get; } =
        new(Admission: 8, SizeSpread: 0.5, Strength: 1.5, StrengthSpread: 0.7, Variation: 0.1);

    /// <summary>1 if all inclusions conduct, −1 if all resist, and 0 if there may be both.</summary>
    public int OnlySign { get; init; }

    /// <summary>The plane n·x = d that the centres lie in, where the data cannot tell their distance from it.</summary>
    public (Point Normal, double Offset)? Plane { get; init; }

    /// <summary>The cost, its gradient, and the diagonal curvature of a quadratic that lies above it.</summary>
    public (double Cost, double[] Gradient, double[] Curvature) Of(Inclusion[] inclusions)
    {
        double[] p = [.. inclusions.SelectMany(inclusion => inclusion.Parameters)];
        (double[] gradient, double[] curvature) = (new double[p.Length], Vectors.Filled(p.Length, 1));
        double cost = inclusions.CountBy(each => each.Sign).Sum(sign => Novelty + Admission * (sign.Value - 1));
        foreach ((int n, Inclusion inclusion) in inclusions.Index())
        {
            int first = n * inclusion.Count, next = first + inclusion.FirstMode;
            if (Plane is var (normal, offset))
                Level(first, normal, normal.Dot(inclusion.Center) - offset);
            (InclusionPrior kind, double radius) = inclusion.IsFaint ? (Faint, FaintRadius) : (this, TypicalRadius);
            cost += inclusion.IsFaint ? Faint.Admission : 0;
            Normal(first + inclusion.LogRadius, Math.Log(radius), kind.SizeSpread);
            Normal(first + inclusion.OutlineParameters, kind.Strength, kind.StrengthSpread);
            for (int k = inclusion.OutlineParameters + 1; k < inclusion.Count; k++)
                Normal(first + k, 0, kind.Variation);
            foreach ((int order, int count) in inclusion.Modes.Orders.CountBy(order => order))
                Student(next..(next += count), Roughness / Math.Pow(Math.Abs(order), Decay));
        }

        return (cost, gradient, curvature);

        void Level(int first, Point normal, double height)
        {
            const double Stiffness = 1e4;
            for (int axis = 0; axis < 3; axis++)
            {
                gradient[first + axis] = Stiffness * height * normal[axis];
                curvature[first + axis] += Stiffness * Math.Abs(normal[axis]) * normal.Coordinates(3).Sum(Math.Abs);
            }

            cost += Stiffness * height * height / 2;
        }

        void Normal(int k, double mean, double deviation)
        {
            curvature[k] = 1 / (deviation * deviation);
            gradient[k] = curvature[k] * (p[k] - mean);
            cost += gradient[k] * (p[k] - mean) / 2;
        }

        void Student(Range own, double scale)
        {
            int count = p[own].Length;
            (double spread, double size) = (Freedom * scale * scale * 2 / count, p[own].SumOfSquares());
            curvature.AsSpan(own).Fill((Freedom + count) / (spread + size));
            TensorPrimitives.Multiply(curvature.AsSpan(own), p.AsSpan(own), gradient.AsSpan(own));
            cost += (Freedom + count) / 2 * Math.Log(1 + size / spread);
        }
    }
}
