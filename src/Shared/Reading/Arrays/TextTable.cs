using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using EitCluster.Shell;

namespace EitCluster.Reading.Arrays;

/// <summary>The rows of a text table as they arrive, and at the end the block of data among their labels.</summary>
internal sealed partial class TextTable(string source, Expectation expected)
{
    private const int MostGaps = 1 << 20;

    /// <summary>The first word in each column that has one.</summary>
    private readonly Dictionary<int, Quote> words = [];

    /// <summary>For each empty row, the number of rows above it.</summary>
    private readonly List<int> gaps = [];

    private string[] header = [];
    private int width;

    // The first row is kept apart, since it may prove to be a header of numbers.
    private Extent top, rest = new(0, int.MaxValue, int.MaxValue, 0, int.MaxValue);
    private Quote[] topWords = [];

    public NumberList Real { get; } = new(source);

    public NumberList Imaginary { get; } = new(source);

    public List<string> Notes { get; } = [];

    public int Rows { get; private set; }

    public int HeaderCells => header.Length;

    /// <summary>What all the numbers are to be multiplied by.</summary>
    public double Factor { get; set; } = 1;

    public static InputException NotANumber(string source, Quote cell) => new(
        $"{source}:{cell.Line}: \"{cell.Text.Shortened()}\" in column {cell.Column + 1} is not a finite number. Write "
        + "numbers with no units or thousands separators, and NaN for a missing value.");

    public void Head(List<Quote> names, int cells)
    {
        gaps.Clear();
        header = new string[cells];
        names.ForEach(name => header[name.Column] = name.Text);
    }

    /// <summary>Takes back the cells that were read since the last row that was kept.</summary>
    public void SkipEmpty(bool isGap)
    {
        if (isGap && gaps.Count < MostGaps)
            gaps.Add(Rows);
        Real.Resize(Rows * width);
        Imaginary.Resize(Math.Min(Imaginary.Count, Real.Count));
    }

    /// <param name="width">The usual number of cells, or 0 for this row's.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(TextRow row, int line, int width)
    {
        var extent = new Extent(line, row.Cells, row.Span.First, row.Span.End, row.FirstMarked);
        if (Rows == 0)
        {
            this.width = width == 0 ? row.Cells : width;
            (top, topWords) = (extent, [.. row.Words]);
        }
        else
        {
            rest = extent.End > this.width ? throw Ragged(extent) : rest.With(extent);
            foreach (Quote word in row.Words)
                words.TryAdd(word.Column, word);
        }

        if (Rows == 0 && extent.End > this.width)
            throw Ragged(extent);
        Real.Resize(++Rows * this.width, double.NaN);
        Imaginary.Resize(Math.Min(Imaginary.Count, Real.Count));
    }

    public NumericArray ToArray(bool fractional)
    {
        if (Rows == 0)
            throw new InputException($"{source}: the file holds no table of numbers.");
        int skipped = Rows > 1 && IsHeader(fractional) ? 1 : 0;
        Extent all = skipped == 1 ? rest : rest.With(top);
        foreach (Quote word in skipped == 1 ? [] : topWords)
            words[word.Column] = word;
        (int first, int end) = (all.First, all.End);
        if (all.Cells < end)
            throw Ragged(all);
        if (words.Values.Where(
            word => (word.Column >= first && word.Column < end) || NumberWithUnit().IsMatch(word.Text))
            .MinBy(word => (word.Line, word.Column)) is { } fault)
        {
            throw NotANumber(source, fault);
        }

        Notes.AddRange(words.Values.Take(3).Select(word =>
            $"column {word.Column + 1} holds text, such as \"{word.Text.Shortened(20)}\", and was left out."));
        for (; end - first > 1 && IsIndex(first, skipped, all, fractional); first++)
            Notes.Add($"column {first + 1} numbers the rows, and was left out.");
        (int before, int after) =
            (first == all.First && !words.ContainsKey(first - 1) ? Math.Min(1, first) : 0, Math.Min(1, width - end));
        return Block(skipped, first, end)
            .WithEmpty([.. gaps.Select(gap => gap - skipped).Where(gap => gap >= 0)], before, after);
    }

    /// <summary>Moves the block to the front of the lists, so that no second copy is made.</summary>
    private NumericArray Block(int skipped, int first, int end)
    {
        (int rows, int columns) = (Rows - skipped, end - first);
        foreach (NumberList part in Imaginary.Count > 0 ? (NumberList[])[Real, Imaginary] : [Real])
        {
            part.Resize(Rows * width);
            for (int k = 0; (skipped > 0 || columns < width || Factor != 1) && k < rows * columns; k++)
                part[k] = Factor * part[(k / columns + skipped) * width + first + k % columns];
            part.Resize(rows * columns);
        }

        // R leaves out the name of the column of labels.
        int shift = width - header.Length;
        return new NumericArray([rows, columns], Real, ColumnMajor: false)
        {
            Imaginary = Imaginary.Count > 0 ? Imaginary : null,
            Notes = Notes,
            Header = shift is 0 or 1 && first >= shift
                ? [.. header[(first - shift)..(end - shift)].Select(name => name ?? "")]
                : [],
        };
    }

    /// <summary>
    /// pandas writes 0, 1, 2, … over the columns. Fortran and C programs often print the shape first.
    /// </summary>
    private bool IsHeader(bool fractional)
    {
        int count = top.End - top.First;
        bool overOneColumn = count == 1 && top.First == 1 && Real[1] == 0 && rest is { First: 0, End: 2 }
            && Counts(width, width, Rows - 1, 2);

        // A first reading of 1, 2, 3, 4 with its value at fault is no header.
        bool spans = top.End >= rest.End || (top.Cells == rest.End - 1 && topWords.Length == 0);
        bool numbering =
            overOneColumn || (spans && Counts(top.First, 1, count, Least(top.FirstMarked < top.End, fractional)));
        bool shape = rest.End - rest.First > 2 && top is { Cells: 1 or 2, First: 0 } && Real[0] == Rows - 1;
        if (numbering || shape)
            Notes.Add($"line {top.Line} {(shape ? "states the shape" : "numbers the columns")}, and was left out.");
        return numbering || shape;
    }

    private bool IsIndex(int column, int skipped, Extent all, bool fractional)
    {
        // Under an empty corner, even one number is an index. A list of electrode pairs often starts 1, 2, 3.
        bool underCorner = skipped == 1 && column < top.First;
        bool pairs = expected == Expectation.Pattern && all.End - column <= 3 && !underCorner
            && (all.End - column == 2 || all.FirstMarked == column + 2);
        int least = underCorner ? 1 : Least(all.FirstMarked <= column, fractional);
        return !pairs && Counts(skipped * width + column, width, Rows - skipped, least);
    }

    /// <summary>Among whole numbers, or written as reals, a short count could be chance.</summary>
    private int Least(bool asReals, bool fractional) =>
        asReals ? expected is Expectation.Table or Expectation.Cases ? int.MaxValue : 4 : fractional ? 2 : 5;

    /// <summary>Whether the cells count up from 0 or 1, or count frequencies: 1, 1, 2, 2.</summary>
    private bool Counts(int first, int stride, int count, int least)
    {
        bool Follows(Func<int, int> number) =>
            Enumerable.Range(0, count).All(k => Real[first + k * stride] == number(k));
        bool FromOne() => Follows(k => k + 1) || (count >= 4 && Follows(k => k / 2 + 1));
        return count >= least && (Follows(k => k) || (expected != Expectation.Cases && FromOne()));
    }

    private InputException Ragged(Extent odd) => new(
        $"{source}:{odd.Line}: this row has {odd.Cells} cells, but others have {width}. Rows must be equally long: "
        + "write NaN for a missing value, and do not use commas both in and between numbers.");

    /// <summary>Such a cell is data that went wrong, whereas a date or a time of day is a label.</summary>
    [GeneratedRegex(@"^[-+−(]*(\d*[.,]\d+([eE][-+]?\d+)?|\d+[eE][-+]?\d+)[^\d]*$")]
    private static partial Regex NumberWithUnit();

    /// <summary>Of some rows: the shortest, the columns that hold numbers, and the first with a decimal mark.</summary>
    private readonly record struct Extent(int Line, int Cells, int First, int End, int FirstMarked)
    {
        public Extent With(Extent row) => new(
            row.Cells < Cells ? row.Line : Line,
            Math.Min(Cells, row.Cells),
            Math.Min(First, row.First),
            Math.Max(End, row.End),
            Math.Min(FirstMarked, row.FirstMarked));
    }
}
