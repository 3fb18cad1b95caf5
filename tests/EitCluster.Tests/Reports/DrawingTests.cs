using System.Xml.Linq;
using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Tests.Reports;

public class DrawingTests
{
    [Theory]
    [InlineData("</text><script>alert(1)</script>")]
    [InlineData("\"a\" & 'b' ]]> <!--")]
    [InlineData("肺 🫁")]
    public void A_name_stays_text_in_a_figure(string name)
    {
        var figure = new Figure("figure", name, 100);

        var svg = XDocument.Parse(figure.Standalone(name));

        Assert.Equal(name, svg.Descendants().Single(element => element.Name.LocalName == "text").Value);
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "script");
    }

    [Fact]
    public void Characters_that_XML_cannot_hold_leave_a_figure_well_formed()
    {
        string title = "a\0\u001b\uFFFF\uD800z";

        var svg = XDocument.Parse(new Figure("figure", title, 100).Standalone(title));

        Assert.Matches("^a.+z$", svg.Descendants().Single(element => element.Name.LocalName == "text").Value);
    }

    [Theory]
    [InlineData(-1.02, 1.02, "−1 −0.5 0 0.5 1")]
    [InlineData(0.1, 0.7, "0.2 0.4 0.6")]
    [InlineData(0, 3e-7, "0 1e−7 2e−7 3e−7")]
    public void Ticks_are_round_numbers(double min, double max, string expected) =>
        Assert.Equal(expected, string.Join(' ', new Axis("", min, max).Ticks().Select(tick => tick.Text)));

    [Fact]
    public void Every_range_gets_a_few_ticks_that_read_differently()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            double low = double.Exp10(40 * random.NextDouble() - 20);
            double high = low * (1 + double.Exp10(12 * random.NextDouble() - 4));
            foreach (bool logarithmic in new[] { false, true })
            {
                var axis = new Axis("", low, high, logarithmic);
                string[] ticks = [.. axis.Ticks().Select(t => $"{t.Text}^{t.Exponent}")];

                Assert.InRange(ticks.Length, 2, 9);
                Assert.Distinct(ticks);
            }
        }
    }

    [Fact]
    public void A_contour_encloses_exactly_the_cells_of_its_mask()
    {
        var random = new Random(1);
        var grid = new ImageGrid(new Rectangle(default, new Point(1, 1)), 12);
        for (int trial = 0; trial < 20; trial++)
        {
            Image<bool> mask = grid.Mask(_ => random.Next(20) < trial);

            Polygon[] loops = [.. Contour.Of(mask).Select(loop => new Polygon([.. loop]))];

            // Off the centre, which is level with corners of the contour.
            bool Enclosed(int cell) =>
                loops.Count(loop => loop.Contains(grid.Center(cell) + new Point(1e-3, 2e-3))) % 2 == 1;
            Assert.Equal(mask.Values, grid.Mask(Enclosed).Values);
        }
    }

    [Fact]
    public void A_command_line_quotes_what_a_shell_would_interpret() =>
        Assert.Equal(@"eit 'my data.csv' '$(x)' 'it'\''s'", Wording.ShellLine(["eit", "my data.csv", "$(x)", "it's"]));
}
