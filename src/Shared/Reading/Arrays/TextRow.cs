using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace EitCluster.Reading.Arrays;

/// <summary>A cell as it was typed, and where it stands.</summary>
internal sealed record Quote(int Line, int Column, string Text);

/// <summary>
/// What one row of a text table holds besides its numbers. One instance serves for every row in turn.
/// </summary>
internal sealed partial class TextRow
{
    /// <summary>A row of more words than this is no row of numbers, so the rest need not be kept.</summary>
    private const int MostWords = 1 << 16;

    public int Cells { get; private set; }

    public int Numbers { get; private set; }

    /// <summary>From the first cell that holds a number to just past the last.</summary>
    public (int First, int End) Span { get; private set; }

    /// <summary>The cells that are neither empty nor finite numbers.</summary>
    public List<Quote> Words { get; } = [];

    /// <summary>How many of the words are numbers that went wrong: infinities, and a spreadsheet's errors.</summary>
    public int Faults => Words.Count(word => TextCell.Parse(word.Text).IsNumber || word.Text is ['#', .., '!' or '?']);

    /// <summary>The first column whose number has a decimal mark, or <see cref="int.MaxValue"/>.</summary>
    public int FirstMarked { get; private set; }

    /// <summary>The table's first numbers with each mark; a row that proves to be prose must not set them.</summary>
    public (Quote? Point, Quote? Comma, bool CommaIsDecimal) Marks { get; set; }

    /// <summary>
    /// Appends every cell of the scanner's row to the lists; the second only from the first complex one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(TextScanner scanner, NumberList real, NumberList imaginary, double blank)
    {
        (Cells, Numbers, Span, FirstMarked) = (0, 0, (int.MaxValue, 0), int.MaxValue);
        for (Words.Clear(); scanner.NextCell();)
        {
            var cell = TextCell.Parse(scanner.Cell);
            if (cell.Kind == CellKind.Empty && scanner.Cell.ContainsAny("[]{};") && !scanner.Cell.Contains('"'))
                continue;
            if (cell.IsNumber)
                (Numbers, Span) = (Numbers + 1, (Math.Min(Span.First, Cells), Cells + 1));
            if ((cell.Kind == CellKind.Text || double.IsInfinity(cell.Value)) && Words.Count < MostWords)
                Words.Add(Quoted(scanner));
            if (cell.Kind > CellKind.Plain)
                Mark(cell.Kind, scanner);
            if (cell.Imaginary != 0)
            {
                imaginary.Resize(real.Count);
                imaginary.Add(cell.Imaginary);
            }

            real.Add(cell.Kind == CellKind.Empty ? blank : cell.Value);
            Cells++;
        }
    }

    private Quote Quoted(TextScanner scanner) => new(scanner.Line, Cells, new string(scanner.Cell.Trim().Trim('"')));

    private void Mark(CellKind kind, TextScanner scanner)
    {
        FirstMarked = Math.Min(FirstMarked, Cells);
        if (kind == CellKind.DecimalPoint && Marks.Point is null)
            Marks = Marks with { Point = Quoted(scanner) };
        if (kind == CellKind.DecimalComma && !Marks.CommaIsDecimal)
            Marks = (Marks.Point, Marks.Comma ?? Quoted(scanner), !Thousands().IsMatch(TextCell.Bare(scanner.Cell)));
    }

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();
}
