using EitCluster.Fitting;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>
/// Fits a conductivity that is not uniform to the reference, by Gauss–Newton: ln σ = ln σ_start + Σ pₖφₖ. Each φₖ is
/// the whole body, a background whose conductivity is not known or, if the body itself is not, a small Gaussian bump.
/// </summary>
internal sealed class BackgroundFit
{
    private const int Steps = 10;

    // The bumps' spacing and width, in radii of the body.
    private const double FlatSpacing = 0.09, SolidSpacing = 0.25;

    // Deviations a priori: of ln σ for a bump and for a background, of ln z, and of the instrument's gains.
    private const double Bump = 0.3, Free = 3, Contact = 1, Gain = 0.01;

    /// <summary>What the model and the instrument leave of each value, relative to it.</summary>
    private const double Precision = 0.01;

    private readonly EmptyTank start;
    private readonly MeasurementProtocol protocol;
    private readonly Matrix reference, weights;
    private readonly (int Function, double Value)[][] functions;
    private readonly double[] deviations;
    private readonly int bulk;

    private BackgroundFit(EmptyTank start, MeasurementProtocol protocol, Matrix reference, bool bumps)
    {
        (this.start, this.protocol, this.reference) = (start, protocol, reference);
        (int[] unknown, Shape domain) = (start.Plan.Body.Unknown, start.Background.Domain);
        double spacing =
            (domain.Dimension == 2 ? FlatSpacing : SolidSpacing) * Inclusion.RadiusOf(domain.Measure, domain.Dimension);
        Dictionary<Point, int> sites = [];
        int Number(Point site) =>
            sites.TryGetValue(site, out int known) ? known : sites[site] = 1 + unknown.Length + sites.Count;
        IEnumerable<(int, double)> Bumps(Point at) =>
            from k in Enumerable.Range(0, domain.Dimension == 2 ? 25 : 125)
            let site = new Point(Math.Round(at.X) + k % 5 - 2, Math.Round(at.Y) + k / 5 % 5 - 2, domain.Dimension == 2
                ? 0 : Math.Round(at.Z) + k / 25 - 2)
            where site.DistanceTo(at) < 2
            select (Number(site), Math.Exp(-(site - at).LengthSquared));
        functions =
        [
            .. start.Mesh.Cells.Select((cell, t) => ((int, double)[])
            [
                (0, 1),
                .. unknown.Index().Where(each => each.Item + 1 == start.Plan.Layers[t])
                    .Select(each => (1 + each.Index, 1.0)),
                .. bumps ? Bumps((start.Mesh.Centroid(cell) - domain.Centroid) / spacing) : [],
            ]),
        ];
        bulk = 1 + unknown.Length + sites.Count;
        deviations =
        [
            .. Vectors.Filled(1 + unknown.Length, Free), .. Vectors.Filled(sites.Count, Bump),
            .. Vectors.Filled(protocol.Electrodes, Contact),
                .. Vectors.Filled(protocol.Electrodes + protocol.Injections, Gain),
        ];
        Matrix sizes = protocol.Degrounded(reference, reference);
        double typical = sizes.Values.Select(Math.Abs).Median();
        weights =
            Matrix.Create(sizes.Rows, sizes.Columns, (m, j) => 1 / (Precision * (Math.Abs(sizes[m, j]) + typical / 2)));
    }

    /// <param name="start">With the liquid's conductivity about right.</param>
    /// <param name="bumps">
    /// Whether the conductivity may vary anywhere, and not only from one background to the next.
    /// </param>
    public static EmptyTank Of(EmptyTank start, MeasurementProtocol protocol, Matrix reference, bool bumps) =>
        new BackgroundFit(start, protocol, reference, bumps).Solve();

    private EmptyTank Solve()
    {
        (double[] p, EmptyTank tank) = (new double[deviations.Length], start);
        for (int step = 0; step < Steps; step++)
        {
            // The gains enter linearly, so they are solved for afresh in each step.
            Matrix response = Response(tank);
            double[] descent = response.Times(Weighted(reference - protocol.Measure(tank.Map)));
            Vectors.AddScaled(-1, p, descent);
            double[] change =
                DenseCholesky.Factor(response.TimesTranspose(response).PlusDiagonal(_ => 1).Stiffened()).Solve(descent);
            double longest = Math.Max(
                LogRatios(change).Max(Math.Abs), change[bulk..(bulk + protocol.Electrodes)].Max(Math.Abs) * Contact);
            Vectors.AddScaled(Math.Min(step < Steps / 2 ? 1 : 0.5, 1 / longest),
                change.AsSpan(..(bulk + protocol.Electrodes)), p.AsSpan(..(bulk + protocol.Electrodes)));
            tank = At(p);
            if (longest < 0.03)
                break;
        }

        return tank;
    }

    /// <param name="p">In units of their deviations.</param>
    private double[] LogRatios(double[] p) =>
        [.. functions.Select(own => own.Sum(each => p[each.Function] * deviations[each.Function] * each.Value))];

    private EmptyTank At(double[] p)
    {
        double[] ratios = [.. LogRatios(p).Zip(start.Ratios, (log, ratio) => ratio * Math.Exp(log))];

        // The liquid is what fills most of the space that no background takes.
        (double Ratio, double Measure)[] cells = [.. ratios.Select((ratio, t) =>
            (ratio, start.Mesh.Measure(start.Mesh.Cells[t]) * (start.Plan.Layers[t] == 0 ? 1 : 1e-9))).Order()];
        double half = cells.Sum(cell => cell.Measure) / 2, liquid =
            cells.First(cell => (half -= cell.Measure) <= 0).Ratio;
        return start.With(
            start.Conductivity * liquid,
            [.. ratios.Select(ratio => ratio / liquid)],
            [.. start.Contacts.Select((z, l) => z * Math.Exp(Contact * p[bulk + l]))]);
    }

    private double[] Weighted(Matrix values) =>
        [.. protocol.Degrounded(values, reference).Scaled(weights).Values.Where(value => !double.IsNaN(value))];

    /// <summary>A row for each parameter: the change of the weighted values for one deviation of it.</summary>
    private Matrix Response(EmptyTank tank)
    {
        (int n, int order) = (protocol.Electrodes, tank.Patterns.Columns);
        (var maps, double[] packed) = (new Matrix(bulk, Packed.Length(order)), new double[Packed.Length(order)]);
        for (int t = 0; t < functions.Length; t++)
        {
            tank.Sensitivity(t, packed);
            foreach ((int function, double value) in functions[t])
                Vectors.AddScaled(value, packed, maps.Row(function));
        }

        (Matrix sensed, Matrix driven) =
            (protocol.Pattern.TransposeTimes(tank.Patterns), tank.Patterns.TransposeTimes(protocol.Currents));
        (Matrix potentials, Matrix values) = (tank.Map * protocol.Currents, protocol.Measure(tank.Map));
        double[] spans = [.. Enumerable.Range(0, values.Columns).Select(j => potentials.Column(j).Max(Math.Abs))];
        Matrix Each(Func<int, int, double> value) => Matrix.Create(values.Rows, values.Columns, value);
        IEnumerable<Matrix> changes =
        [
            .. Enumerable.Range(0, bulk).Select(k => sensed * Packed.Unpack(maps.Row(k), order) * driven),
            .. Enumerable.Range(0, n).Select(l => protocol.Measure(tank.ContactPart(l))),
            .. Enumerable.Range(0, n).Select(l => Each((m, j) => protocol.Pattern[l, m] * spans[j])),
            .. Enumerable.Range(0, values.Columns).Select(own => Each((m, j) => j == own ? values[m, j] : 0)),
        ];
        return MatrixForms.FromRows(changes.Select((change, k) => Weighted(deviations[k] * change)));
    }
}
