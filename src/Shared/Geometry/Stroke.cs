namespace EitCluster.Geometry;

/// <summary>A curve of the outline of pixel <paramref name="Owner"/>, of the domain, or of known backgrounds.</summary>
/// <param name="Mark">What crossing it does to a place's <see cref="PlaceLabel"/>, by exclusive or.</param>
internal sealed record Stroke(Curve Curve, int Owner, int Mark);

/// <summary>
/// What holds a place, in one number: the domain, a pixel and a layer. Where two pixels share a curve, or the two sides
/// of a needle do, their marks combine by themselves.
/// </summary>
internal static class PlaceLabel
{
    public const int Inside = 1 << 30;

    private const int LayerShift = 15;

    public static int OfLayer(int layer) => layer << LayerShift;

    public static int Region(int label) => label & ((1 << LayerShift) - 1);

    public static int Layer(int label) => (label & ~Inside) >> LayerShift;
}
