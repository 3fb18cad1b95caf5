using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using EitCluster.Geometry;
using EitCluster.Shell;

namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>
/// A piece of HTML or SVG. It is made from an interpolated string, whose holes are escaped unless they are markup
/// themselves, so a title or a name can never become an element.
/// </summary>
internal readonly struct Markup
{
    private readonly string? source;

    private Markup(string source) => this.source = source;

    public static Markup Of(Builder builder) => new(builder.ToString());

    public static Markup Join(params IEnumerable<Markup> parts) => new(string.Join('\n', parts));

    /// <summary>For text that the program itself holds, such as a style sheet.</summary>
    public static Markup Trusted(string source) => new(source);

    public override string ToString() => source ?? "";

    [InterpolatedStringHandler]
    internal readonly struct Builder(int literalLength, int formattedCount)
    {
        private readonly StringBuilder text = new(literalLength + 8 * formattedCount);

        public void AppendLiteral(string literal) => text.Append(literal);

        public void AppendFormatted(Markup markup) => text.Append(markup.source);

        public void AppendFormatted(IEnumerable<Markup> parts) => AppendFormatted(Join(parts));

        // XML has no way to write U+FFFE and U+FFFF.
        public void AppendFormatted(string? plain) => text.Append(
            WebUtility.HtmlEncode(plain?.Printable().Replace('\uFFFE', '\uFFFD').Replace('\uFFFF', '\uFFFD')));

        public void AppendFormatted(long number, string? format = null) => text.Append(number.ToString(format));

        public void AppendFormatted(double number, string? format = null) =>
            text.Append(format is null ? Math.Round(number, 2).ToString() : number.ToString(format));

        public void AppendFormatted(Point point)
        {
            AppendFormatted(point.X);
            text.Append(' ');
            AppendFormatted(point.Y);
        }

        public override string ToString() => text.ToString();
    }
}
