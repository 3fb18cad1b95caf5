using EitCluster.Fitting;
using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Detection;

/// <summary>One separate piece of the labels.</summary>
/// <param name="Measure">Its area or volume.</param>
/// <param name="Ratio">Its σ/σ₀ according to the fit.</param>
internal sealed record LabelledPiece(Point Centroid, double Measure, double Ratio)
{
    public AnomalySign Sign => Ratio < 1 ? AnomalySign.Resistive : AnomalySign.Conductive;
}

/// <summary>The bounded fit on the image grid.</summary>
/// <param name="Values">ln(σ/σ₀).</param>
/// <param name="Labels">0 for the background, <see cref="Resistive"/> or <see cref="Conductive"/>.</param>
/// <param name="Inclusions">Largest first.</param>
/// <param name="Explained">The share of the data that the fit accounts for.</param>
internal sealed record FittedShapes(
    Image<double> Values, Image<byte> Labels, IReadOnlyList<LabelledPiece> Inclusions, double Explained)
{
    public const byte Resistive = 1, Conductive = 2;

    /// <summary>The outlines behind the labels. Those that overlap make one piece.</summary>
    public IReadOnlyList<FoundInclusion> Found { get; init; } = [];

    public Image<bool> Mask => Labels.Where(label => label != 0);

    public static FittedShapes On(ImageGrid grid, FitResult fit)
    {
        LabelledPiece Piece(Point[] points) => new(
            points.Aggregate((a, b) => a + b) / points.Length,
            points.Length * grid.CellMeasure,
            points.Average(point => fit.Found.First(found => found.Contains(point)).Ratio));

        Image<byte> labels = grid.Sample(fit.LabelAt, outside: (byte)0);
        IEnumerable<LabelledPiece> pieces =
            from label in new[] { Resistive, Conductive }
            from cells in labels.Where(value => value == label).Components()
            orderby cells.Length descending
            select Piece(Array.ConvertAll(cells, grid.Center));
        Image<double> values = grid.Sample(fit.ValueAt, outside: double.NaN);
        return new FittedShapes(values, labels, [.. pieces], fit.Explained) { Found = fit.Found };
    }
}
