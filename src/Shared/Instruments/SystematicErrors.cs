using EitCluster.Fitting;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>
/// Errors that repeat in every injection and obey reciprocity, so that no redundancy shows them: they look like a
/// part of L. Without allowance for them, a fit explains a bubble or a drifting amplifier by an inclusion at the wall.
/// Each kind starts generous, and takes its size from what the inclusions leave unexplained.
/// </summary>
internal sealed class SystematicErrors
{
    /// <summary>An electrode's own factor is drawn towards 1 as if by this many more errors.</summary>
    private const double Steadiness = 3;

    // The first sizes, a few times those of a good laboratory's tank.
    private const double Relative = 0.02;
    private const double Misplaced = 0.005;
    private const double Amplifier = 0.0005;
    private const double Local = 0.001;
    private const double Slope = 0.003;
    private const double White = 0.0002;

    /// <summary>The fit's own mesh is no better than this.</summary>
    private const double LeastRelative = 0.004;

    /// <summary>A model that misses the reference misses the change too, by at least this share of that.</summary>
    private const double Inherited = 0.1;

    /// <summary>An electrode's error varies smoothly with the injection, so this many of its modes will do.</summary>
    private const int Modes = 8;

    /// <summary>The kinds that time brings, and that are there without any object.</summary>
    private static readonly Range Drifts = 3..6;

    private readonly MixedObservation data;
    private readonly Kind[] kinds;

    /// <param name="estimate">L, roughly.</param>
    /// <param name="basis">The currents that L is written in: a row for each electrode.</param>
    /// <param name="map">R, from currents to potentials.</param>
    /// <param name="misfit">How far the model is from the reference, relative to it.</param>
    /// <param name="uneven">A row for each change of L by an uneven drift of the liquid.</param>
    public SystematicErrors(
        MixedObservation data, Matrix estimate, Matrix basis, Matrix map, double misfit, Matrix uneven)
    {
        this.data = data;
        int n = basis.Rows;

        // A small electrode's own resistance is vast, and says nothing of what passes from one to another.
        double[] transfers = [.. map.Values.Where((_, k) => k / n != k % n)];
        map = map.Plus(Math.Min(0, 1.5 * (transfers.Max() - transfers.Min()) - map[0, 0]), MatrixForms.Centring(n));
        double[] Electrode(int l) => [.. basis.Row(l % n)];
        Kind Of(double size, int members, IEnumerable<double[]> patterns, double least = 0) =>
            new(data.Response(MatrixForms.FromRows(patterns)), members, size * size, least * least);
        Kind OwnRow(double size, double[][] modes) =>
            Of(size, n,
                from l in Enumerable.Range(0, n) from mode in modes select Packed.Symmetric(Electrode(l), mode));
        IEnumerable<double[]> Pairs(double[][] modes) =>
            Packed.Entries(modes.Length).Select(e => Packed.Symmetric(modes[e.I], modes[e.J]));
        double[] Between(int l, int k) => Packed.Symmetric(Electrode(l), Electrode(k));

        kinds =
        [
            // The model of the inclusions, relative to each eigenvalue of L; and a floor under all entries.
            Of(Math.Max(Relative, Inherited * misfit), 1, Pairs(Scaled(estimate, Math.Sqrt)),
                Math.Max(LeastRelative, Inherited * misfit)),
            Of(White * map[0, 0], 1, Pairs(Scaled(estimate, _ => 1))),

            // An electrode that is out of place misreads the change; one whose gain has drifted, the whole potential.
            OwnRow(Misplaced, [.. Scaled(estimate, size => size).Take(Modes)]),
            OwnRow(Amplifier, [.. Scaled(basis.TransposeTimes(map * basis), size => size).Take(Modes)]),

            // The liquid has warmed unevenly, or its level has changed.
            new(data.Response(uneven), uneven.Rows, Slope * Slope, 0),

            // Whatever happens at the wall beside an electrode changes what passes between it and its neighbours.
            Of(Local * map[0, 0], n, Enumerable.Range(0, n).Select(l => (l, near: Nearest(l))).SelectMany(e =>
                new[] { Between(e.l, e.l), Between(e.l, e.near[0]), Between(e.near[1], e.near[0]) })),
        ];

        // Round a ring, the next electrode and then the one before.
        int[] Nearest(int l) => [.. Enumerable.Range(0, n).Where(k => k != l).OrderByDescending(k => map[l, k]).Take(2)
            .OrderBy(k => (k - l + n) % n)];
    }

    private SystematicErrors(MixedObservation data, IEnumerable<Kind> kinds) =>
        (this.data, this.kinds) = (data, [.. kinds.Select(kind => kind.Copy())]);

    /// <summary>
    /// With a kind more: faint, smooth changes anywhere. That is how a flat model sees a tapered cup or a risen
    /// surface, and any model the parts of an object that its outline misses.
    /// </summary>
    /// <param name="changes">A row for each such change of L.</param>
    /// <param name="share">Of the data, in norm, that such changes make up at least.</param>
    public SystematicErrors WithHaze(Matrix changes, double share)
    {
        Matrix responses = data.Response(changes), whitened = Covariance().Whiten(responses.Transpose());
        double variance = 0.3 * whitened.Rows / (whitened.Values.SumOfSquares() + double.Epsilon);
        double least = share * share * data.Values.SumOfSquares() / (responses.Values.SumOfSquares() + double.Epsilon);
        return new SystematicErrors(data, [.. kinds, new Kind(responses, 1, Math.Max(variance, least), least)]);
    }

    /// <summary>The data with these errors allowed for.</summary>
    /// <param name="gain">The factor by which the data's L exceeds the model's.</param>
    public MixedObservation Allowed(double gain)
    {
        DenseCholesky covariance = Covariance();
        double[] values = covariance.Whiten(data.Values.AsColumn()).Values;
        return new MixedObservation(gain * covariance.Whiten(data.Rows), values);
    }

    /// <summary>MacKay's fixed point for the sizes, given the L of the best inclusions so far.</summary>
    /// <param name="haze">It may stand in for inclusions not yet found, so that no error takes them up.</param>
    public void LearnFrom(double[] packed, Matrix? haze = null) =>
        Learnt(data.Residual(packed).AsColumn(), haze).kinds.AsSpan(..kinds.Length).CopyTo(kinds);

    /// <summary>The most probable part of the drifts in what some inclusions leave of the whitened data.</summary>
    public double[] Drift(double[] packed, Matrix haze)
    {
        Matrix residual = data.Residual(packed).AsColumn();
        SystematicErrors all = Learnt(residual, haze);
        double[] pull = all.Covariance().Solve(residual.Values), sum = new double[pull.Length];
        foreach (Kind kind in all.kinds[Drifts])
        {
            foreach ((int k, double along) in kind.Responses.Times(pull).Index())
                Vectors.AddScaled(kind.VarianceOf(k) * along, kind.Responses.Row(k), sum);
        }

        return sum;
    }

    /// <summary>
    /// The sizes that suit some inclusions when these may move a little too, and the negative log-likelihood of the
    /// data then. It counts the errors' own spread, so it compares inclusions under errors of different sizes.
    /// </summary>
    /// <param name="slopes">
    /// A row for each of the inclusions' parameters, of the change in L; null if there are none.
    /// </param>
    /// <param name="gradient">That of the prior's cost.</param>
    /// <param name="curvature">Its diagonal curvature.</param>
    public (SystematicErrors Errors, double Cost) Settled(
        double[] packed, Matrix? slopes, double[] gradient, double[] curvature)
    {
        const int Rounds = 6;
        (var errors, Matrix first) = (new SystematicErrors(data, kinds), data.Residual(packed).AsColumn());
        Matrix? response = slopes is null ? null : data.Response(slopes).Transpose();
        for (int round = 0; ; round++)
        {
            (DenseCholesky covariance, Matrix residual, double moved) = (errors.Covariance(), first, 0);
            if (response is not null)
            {
                Matrix whitened = covariance.Whiten(response);
                double[] descent = (whitened.TransposeTimes(covariance.Whiten(first)) - gradient.AsColumn()).Values;
                double[] step = DenseCholesky.Factor(
                    whitened.TransposeTimes(whitened).PlusDiagonal(k => curvature[k]).Stiffened()).Solve(descent);
                (residual, moved) = (first - response * step.AsColumn(),
                    step.Select((x, k) => x * (gradient[k] + curvature[k] * x / 2)).Sum());
            }

            if (round == Rounds)
            {
                Matrix inverseRoot = covariance.Whiten(Matrix.Identity(first.Rows));
                double spread = -Enumerable.Range(0, first.Rows).Sum(k => Math.Log(Math.Abs(inverseRoot[k, k])));
                return (errors, (inverseRoot * residual).Values.SumOfSquares() / 2 + spread + moved);
            }

            errors.Rescale(covariance, residual);
        }
    }

    private SystematicErrors Learnt(Matrix residual, Matrix? haze)
    {
        SystematicErrors all = haze is null ? new SystematicErrors(data, kinds) : WithHaze(haze, share: 0);
        for (int round = 0; round < (haze is null ? 4 : 10); round++)
            all.Rescale(all.Covariance(), residual);
        return all;
    }

    private void Rescale(DenseCholesky covariance, Matrix residual)
    {
        double[] whitened = covariance.Whiten(residual).Values;
        foreach (Kind kind in kinds)
            kind.Rescale(covariance.Whiten(kind.Responses.Transpose()).Transpose(), whitened);
    }

    /// <summary>The eigenvectors, largest first, each times a function of its eigenvalue's magnitude.</summary>
    private static double[][] Scaled(Matrix a, Func<double, double> factor)
    {
        var eigen = SymmetricEigen.Of(a);
        return [.. eigen.Values.Select(Math.Abs).Index().OrderByDescending(mode => mode.Item)
            .Select(mode => (factor(mode.Item) * eigen.Vectors.Column(mode.Index).AsColumn()).Values)];
    }

    private DenseCholesky Covariance()
    {
        Matrix sum = Matrix.Identity(data.Values.Length);
        foreach (Kind kind in kinds)
        {
            Matrix scaled = kind.Responses.Copy();
            for (int k = 0; k < scaled.Rows; k++)
                Vectors.Scale(Math.Sqrt(kind.VarianceOf(k)), scaled.Row(k));
            MatrixProduct.Add(1, scaled.View.Transposed, scaled, sum);
        }

        return DenseCholesky.Factor(sum.Stiffened());
    }

    /// <param name="responses">A row for each independent error; each member has an equal run of them.</param>
    private sealed class Kind(Matrix responses, int members, double variance, double least)
    {
        private readonly double[] factors = Vectors.Filled(members, 1);

        public Matrix Responses => responses;

        public Kind Copy()
        {
            var copy = new Kind(responses, members, variance, least);
            factors.CopyTo(copy.factors, 0);
            return copy;
        }

        public double VarianceOf(int error) => variance * factors[MemberOf(error)];

        public void Rescale(Matrix whitened, double[] residual)
        {
            (double[] seen, double[] due) = (new double[members], new double[members]);
            for (int k = 0; k < whitened.Rows; k++)
            {
                seen[MemberOf(k)] += VarianceOf(k) * Math.Pow(Vectors.Dot(whitened.Row(k), residual), 2);
                due[MemberOf(k)] += VarianceOf(k) * whitened.Row(k).SumOfSquares();
            }

            // A kind that the data barely see keeps its size.
            double ratio = (1 + seen.Sum()) / (1 + due.Sum());
            variance = Math.Max(least, variance * ratio);
            for (int member = 0; members > 1 && member < members; member++)
                factors[member] = (Steadiness + factors[member] * seen[member] / ratio) / (Steadiness + due[member]);
        }

        private int MemberOf(int error) => error * members / responses.Rows;
    }
}
