namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>How a path is stroked and filled.</summary>
/// <param name="WhiteGaps">White between the dashes keeps them visible on any colour.</param>
internal sealed record Pen(
    string Stroke, double Width = 1, string Dashes = "none", string Fill = "none", bool WhiteGaps = false)
{
    public static Pen Filled(string colour) => new("none", Fill: colour);

    public Markup Draw(Markup path)
    {
        Markup gaps = WhiteGaps ? new Pen(Palette.Paper, Width).Draw(path) : default;
        return Markup.Of($"""
            {gaps}<path d="{path}"
             fill="{Fill}" stroke="{Stroke}" stroke-width="{Width}" stroke-dasharray="{Dashes}"/>
            """);
    }
}
