using EitCluster.FiniteElements;
using EitCluster.Forward;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Instruments;

/// <summary>The complete electrode model of a round tank that holds nothing but its liquid.</summary>
internal sealed class EmptyTank
{
    private const int Nodes = 8_000;

    // σz over the electrode's width: about a good contact's, and one that no data tell from a perfect contact.
    private const double UsualContact = 0.05;
    private const double BestContact = 0.005;

    private readonly Disk domain;
    private readonly BoundaryProblem problem;

    /// <summary>A tank of conductivity 1 with good contacts.</summary>
    public static EmptyTank Nominal(Measurements measurements)
    {
        var domain = new Disk(default, measurements.Radius);
        double contact = UsualContact * Width(domain, measurements.ElectrodeWidth);
        var electrodes = new ArcElectrodes(measurements.ElectrodeAngles, measurements.ElectrodeWidth, contact);
        Mesh mesh = Mesher.Build(domain, [], Math.Max(Nodes, 200 * electrodes.Count), electrodes);
        var problem = BoundaryProblem.WithElectrodes(
            new Basis(mesh, order: 1), electrodes, CurrentPatterns.Trigonometric(electrodes.Count));
        return new EmptyTank(problem, domain, electrodes, 1, Vectors.Filled(electrodes.Count, contact));
    }

    private EmptyTank(
        BoundaryProblem problem, Disk domain, ArcElectrodes electrodes, double conductivity, double[] contacts)
    {
        (this.problem, this.domain, Electrodes, Contacts) = (problem, domain, electrodes, contacts);
        Background = new MeshBackground(problem, domain, [conductivity], contacts);
        Patterns = CurrentPatterns.Trigonometric(electrodes.Count);
        Map = (Patterns * Background.Map).TimesTranspose(Patterns);
    }

    public ArcElectrodes Electrodes { get; }

    public double Conductivity => Background.Conductivity;

    /// <summary>Each electrode's contact impedance z.</summary>
    public double[] Contacts { get; }

    /// <summary>The currents of <see cref="Background"/>, in columns.</summary>
    public Matrix Patterns { get; }

    public IBackground Background { get; }

    /// <summary>R: from the electrodes' currents to their potentials, whose mean is zero.</summary>
    public Matrix Map { get; }

    /// <summary>The same tank, driven with other currents.</summary>
    public IBackground Driven(Matrix currents)
    {
        var driven = BoundaryProblem.WithElectrodes(problem.Basis, Electrodes, currents);
        return new MeshBackground(driven, domain, [Conductivity], Contacts);
    }

    /// <summary>The norm of what this tank leaves unexplained over that of the values.</summary>
    public double Residual(MeasurementProtocol protocol, Matrix values) =>
        Math.Sqrt(Known(protocol, values - protocol.Measure(Map), values).SumOfSquares()
            / Known(protocol, values, values).SumOfSquares());

    /// <summary>The conductivity and contacts nearest to the reference in least squares, by Gauss–Newton.</summary>
    public EmptyTank FittedTo(MeasurementProtocol protocol, Matrix reference) =>
        Enumerable.Range(0, 3).Aggregate(this, (tank, _) => tank.Step(protocol, reference));

    private static double Width(Disk domain, double degrees) => domain.Radius * double.DegreesToRadians(degrees);

    private static double[] Known(MeasurementProtocol protocol, Matrix values, Matrix mask) =>
        [.. protocol.Degrounded(values, mask).Values.Where(value => !double.IsNaN(value))];

    /// <summary>A contact acts nearly as a resistor r = z/width in series, so R ≈ ρ·bulk + diag(r).</summary>
    private EmptyTank Step(MeasurementProtocol protocol, Matrix reference)
    {
        (int n, double width) = (Electrodes.Count, Width(domain, Electrodes.WidthDegrees));
        double[] Response(Matrix map) => Known(protocol, protocol.Measure(map), reference);
        Matrix bulk = Conductivity * Map.PlusDiagonal(l => -Contacts[l] / width);
        double[][] responses =
        [
            .. Enumerable.Range(0, n).Select(l => Response(new Matrix(n, n).PlusDiagonal(k => k == l ? 1 : 0))),
            Response(bulk),
        ];
        var design = MatrixForms.FromRows(responses);
        Matrix normal = design.TimesTranspose(design);
        double[] pull = design.Times(Known(protocol, reference, reference));

        // Coordinate descent keeps the contacts positive. One that the data barely see follows the others.
        double tie = 1e-4 * normal[n, n] / n;
        double[] x = [.. Contacts.Select(z => z / width), Math.Abs(pull[n]) / normal[n, n]];
        Vectors.Scale(Conductivity * x[n], x.AsSpan(..n));
        for (int sweep = 0; sweep < 500; sweep++)
        {
            double mean = x[..n].Average();
            for (int k = n; k >= 0; k--)
            {
                (double stiffness, double least) = k < n ? (tie, BestContact * x[n]) : (0, x[n] / 2);
                double force = pull[k] - Vectors.Dot(normal.Row(k), x) + stiffness * (mean - x[k]);
                x[k] = Math.Max(least, x[k] + force / (normal[k, k] + stiffness));
            }
        }

        double[] contacts = [.. x[..n].Select(r => r * width)];
        ArcElectrodes electrodes = Electrodes with { ContactImpedance = contacts.Average() };
        return new EmptyTank(problem, domain, electrodes, 1 / x[n], contacts);
    }
}
