using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Detection;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>How one kind of detected shape looks, flat and shaded.</summary>
internal sealed record Material(string Name, Pen Pen, ColourMap Shades)
{
    public static Material Conductive { get; } = new(
        "conductive", new Pen(Palette.Vermilion, 1.2, Fill: Palette.Orange), new(0x8a3a00, 0xe88a1e, 0xffd894));

    public static Material Resistive { get; } = new(
        "resistive", new Pen(Palette.Blue, 1.2, Fill: Palette.Sky), new(0x07406e, 0x3f9bd4, 0xc4e6fb));

    public static Material Passing { get; } = new(
        "detected shape", new Pen(Palette.Muted, 0.8, Fill: Palette.Green), new(0x1c5c49, 0x55b596, 0xc6efe0));

    public Key Key => Key.Patch(Name, Pen);

    /// <summary>That of <see cref="FittedShapes.Labels"/>.</summary>
    public static Material Of(byte label) => label == FittedShapes.Resistive ? Resistive : Conductive;
}
