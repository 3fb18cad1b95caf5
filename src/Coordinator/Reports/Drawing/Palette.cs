namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>Greys, and hues of Okabe and Ito that stay apart under every common kind of colour blindness.</summary>
internal static class Palette
{
    public const string Ink = "#1b2430";
    public const string Muted = "#5b6673";
    public const string Rule = "#aab2bc";
    public const string Grid = "#e7eaee";
    public const string Wash = "#f3f5f7";
    public const string Paper = "#ffffff";
    public const string Blue = "#0072b2";
    public const string Sky = "#8cc8ee";
    public const string Vermilion = "#d55e00";
    public const string Orange = "#f3b352";
    public const string Green = "#7fcfb4";
}
