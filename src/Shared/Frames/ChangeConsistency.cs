using EitCluster.Fitting;
using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>
/// Whatever happens in a body, the change of its values is Pᵀ L I with L symmetric. The ratios to the reference obey
/// that too, whatever the channels' gains, so this tells a right order from a wrong one where no uniform tank can.
/// </summary>
internal sealed class ChangeConsistency(NominalTank tank)
{
    /// <summary>Finer patterns than so many barely reach into the body.</summary>
    private const int MostCurrents = 32;

    /// <summary>With a smaller share of the values to spare, a wrong order would fit too.</summary>
    private const double LeastSpare = 0.1;

    private readonly MeasurementProtocol protocol = tank.Protocol;
    private (int[] Known, Func<double[], double> Left, double Spare)? last;

    /// <summary>
    /// What no L explains of some changes, in norm: near 0 for a body's, and near 1 for noise or a shuffle. Null if the
    /// protocol repeats too little to tell.
    /// </summary>
    public double? Violation(Matrix reference, IReadOnlyList<Matrix> frames)
    {
        Matrix[] changes = [.. frames.Select(frame => WithoutDrift(frame, reference))];
        int[] known = [.. Enumerable.Range(0, reference.Values.Length).Where(k =>
            protocol.IsJudged(k) && reference.Values[k] != 0
                && changes.All(change => !double.IsNaN(change.Values[k])))];
        if (known.Length == 0)
            return null;
        if (last?.Known.SequenceEqual(known) != true)
            last = Projection(known);
        (_, Func<double[], double> left, double spare) = last!.Value;
        double[] weights = Weights(known);
        double Share(Func<int, double> gain)
        {
            double[][] all = [.. changes.Select(
                change => known.Select((k, i) => weights[i] * gain(k) * change.Values[k]).ToArray())];
            return all.Sum(left) / all.Sum(values => values.SumOfSquares());
        }

        double plain = Share(_ => 1);
        double least =
            protocol.IsGrounded ? plain : Math.Min(plain, Share(k => tank.Bulk.Values[k] / reference.Values[k]));
        return spare < LeastSpare ? null : least >= 0 ? Math.Sqrt(least / spare) : 1;
    }

    /// <summary>
    /// The change, less the part that is a multiple of the reference, which looks alike in any order.
    /// </summary>
    public Matrix WithoutDrift(Matrix frame, Matrix reference)
    {
        Matrix both = protocol.Undriven(frame - reference);
        (frame, reference) = (protocol.Degrounded(frame, both), protocol.Degrounded(reference, both));
        return frame.Plus(-frame.Values.Zip(reference.Values, (now, before) => now / before).Median(), reference);
    }

    private double[] Weights(int[] known)
    {
        double typical = known.Select(k => Math.Abs(tank.Bulk.Values[k])).Quantile(0.6);
        return [.. known.Select(k => 1 / (Math.Abs(tank.Bulk.Values[k]) + typical + double.Epsilon))];
    }

    private (int[], Func<double[], double>, double) Projection(int[] known)
    {
        Matrix basis = SymmetricEigen.Of(tank.Map).Vectors.Slice(.., ..Math.Min(MostCurrents, protocol.Electrodes - 1));
        (Matrix sensed, Matrix driven) =
            (protocol.Pattern.TransposeTimes(basis), protocol.Currents.TransposeTimes(basis));
        (int entries, double[] weights) = (Packed.Length(basis.Columns), Weights(known));
        var design = new Matrix(known.Length, entries + (protocol.IsGrounded ? protocol.Injections : 0));
        foreach ((int i, int k) in known.Index())
        {
            (int m, int j) = Math.DivRem(k, protocol.Injections);
            Packed.Bilinear(sensed.Row(m), driven.Row(j), design.Row(i));
            if (protocol.IsGrounded)
                design[i, entries + j] = protocol.Ground[m] * driven.Row(j).ToArray().Max(Math.Abs);
            Vectors.Scale(weights[i], design.Row(i));
        }

        Matrix normal = design.TransposeTimes(design);
        double ridge = 1e-10 * normal.Values.Max() + double.Epsilon;
        DenseCholesky? factor = DenseCholesky.TryFactor(normal.PlusDiagonal(_ => ridge));
        double Left(double[] values) => factor is null ? 0
            : Math.Max(0,
                values.SumOfSquares() - factor.Whiten(design.TransposeTimes(values.AsColumn())).Values.SumOfSquares());

        // Random signs show what is left of noise.
        var random = new Random(1);
        double spare = Enumerable.Range(0, 4).Average(_ => Left([.. known.Select(_ => 2.0 * random.Next(2) - 1)]));
        return (known, Left, spare / known.Length);
    }
}
