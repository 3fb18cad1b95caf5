using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using EitCluster.Shell;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// Finds the rows of numbers in a text table, among its titles, headers and notes, in one pass. Inside the table
/// nothing is skipped: a cell is a number, is missing (NaN), or is an error.
/// </summary>
internal sealed partial class CsvReader(string source, Expectation expected, CsvReader.Usual usual)
{
    /// <summary>The dialect and the usual row are judged from so many characters, and at most so many rows.</summary>
    private const int Sampled = 1 << 20, SampledRows = 2000;

    private const int MostHeaders = 1000;

    private readonly TextTable table = new(source, expected);
    private readonly TextRow row = new();
    private readonly HashSet<string> headers = [];

    /// <summary>Why the last prose cannot stand inside the table, should more numbers follow.</summary>
    private InputException? interruption;

    /// <summary>Any other array has a shape to check. Cases have none, and results go by their rows' numbers.</summary>
    private bool EveryRowCounts => expected == Expectation.Cases;

    /// <param name="separator">By default, whichever the text uses.</param>
    public static NumericArray Read(TextReader text, string source, Expectation expected, char? separator = null)
    {
        string start = Start(text, out bool whole);
        if (start.Contains('\0'))
            throw new InputException($"{source}: this is not a text file, nor any other format that eit reads.");
        (TextDialect dialect, start) =
            separator is { } known ? (new TextDialect(known), start) : TextDialect.Of(start, source, expected);
        Usual usual = Usual.Of(new TextScanner(TextReader.Null, source, start, dialect), whole, source);
        return new CsvReader(source, expected, usual).Read(new TextScanner(text, source, start, dialect), dialect);
    }

    private static string Start(TextReader text, out bool whole)
    {
        char[] start = new char[1 << 13];
        int count = text.ReadBlock(start, 0, start.Length);
        while (count == start.Length && count < Sampled)
        {
            Array.Resize(ref start, 2 * count);
            count += text.ReadBlock(start, count, count);
        }

        whole = count < start.Length;
        return new string(whole ? DecodedText.WithoutPadding(start.AsSpan(0, count)) : start);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NumericArray Read(TextScanner scanner, TextDialect dialect)
    {
        double blank = expected == Expectation.Pattern ? 0 : double.NaN;
        while (scanner.NextRow())
        {
            var marks = row.Marks;
            row.Read(scanner, table.Real, table.Imaginary, blank);
            if (row.Numbers + row.Words.Count == 0)
            {
                // pandas writes a lone missing value as "".
                if (usual.Cells == 1 && row.Cells == 1 && scanner.Text.Contains('"') && interruption is null)
                    table.Keep(row, scanner.Line, width: 1);
                else
                    table.SkipEmpty(isGap: row.Cells >= Math.Max(2, usual.Cells) && interruption is null);
            }
            else if (row.Words.Count > 0 && IsProse(scanner))
            {
                row.Marks = marks;
                table.SkipEmpty(isGap: false);
            }
            else
            {
                table.Keep(row, scanner.Line, interruption is null ? usual.Cells : throw interruption);
            }
        }

        CheckDecimalMarks(dialect);
        return table.ToArray(fractional: (row.Marks.Point ?? row.Marks.Comma) is not null);
    }

    private bool IsProse(TextScanner scanner)
    {
        (int numbers, int words) = (row.Numbers, row.Words.Count);
        bool total = table.Rows > 0 && Aggregate().IsMatch(scanner.Text) && !Aggregate().IsMatch(usual.Text);
        bool fits = !total && row.Cells == usual.Cells;
        if ((!total && 2 * numbers > usual.Numbers && (words <= usual.Words || words < numbers))
            || (fits && row.Faults > 0 && words - row.Faults <= usual.Words))
            return false;

        // A header that is met again is no footer: a program that prints in pages repeats it.
        bool couldBeRow = fits && numbers > 0;
        if (table.Rows == 0)
            TakeHeader(scanner, couldBeRow);
        else if (!headers.Contains(scanner.Text) && interruption is null)
            TakeFooter(scanner, total, couldBeRow);
        return true;
    }

    private void TakeHeader(TextScanner scanner, bool couldBeRow)
    {
        // Such a row may be the first of the table, with cells at fault.
        bool fractional = row.FirstMarked < row.Cells;
        if (couldBeRow && EveryRowCounts && (fractional || table.HeaderCells == row.Cells))
            throw NotANumber();
        if (couldBeRow && (fractional || EveryRowCounts) && table.Notes.Count < 3)
            table.Notes.Add($"line {scanner.Line}, \"{scanner.Text.Shortened(40)}\", was taken for a header.");
        if (headers.Count < MostHeaders)
            headers.Add(scanner.Text);
        table.Head(row.Words, row.Cells);
        if (CommonFactor().Match(scanner.Text) is { Success: true } factor)
            table.Factor = double.Parse(factor.Groups[1].Value, CultureInfo.InvariantCulture);
    }

    private void TakeFooter(TextScanner scanner, bool total, bool couldBeRow)
    {
        if (couldBeRow && EveryRowCounts)
            throw NotANumber();
        if (total || couldBeRow)
            table.Notes.Add($"line {scanner.Line}, \"{scanner.Text.Shortened(40)}\", was left out as no row of data.");
        interruption = couldBeRow
            ? NotANumber()
            : new InputException($"{source}:{scanner.Line}: \"{scanner.Text.Shortened()}\" stands between rows of "
                + "numbers. Keep one table in a file, with no units or thousands separators.");
    }

    private InputException NotANumber() =>
        TextTable.NotANumber(source, row.Words[Math.Min(usual.Words, row.Words.Count - 1)]);

    private void CheckDecimalMarks(TextDialect dialect)
    {
        if (row.Marks is ({ } point, { } comma, _))
        {
            throw new InputException(
                $"{source}:{comma.Line}: \"{comma.Text}\" has a comma, but \"{point.Text}\" on line "
                + $"{point.Line} has a point. Use one decimal mark throughout, and no thousands separators.");
        }

        if (row.Marks is (_, { } doubtful, false) && dialect.Separator != ';')
        {
            throw new InputException($"{source}:{doubtful.Line}: the comma in \"{doubtful.Text}\" could be a decimal "
                + "mark or a thousands separator. Use decimal points, and no thousands separators.");
        }
    }

    [GeneratedRegex(@"^\W*(total|sum|mean|average)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Aggregate();

    /// <summary>MATLAB displays a matrix below a line such as <c>1.0e-03 *</c>.</summary>
    [GeneratedRegex(@"^\s*(1\.0e[-+][0-9]{2,3}) \*\s*$")]
    private static partial Regex CommonFactor();

    /// <summary>The median row of numbers.</summary>
    /// <param name="Cells">0 if the lines are too long to tell.</param>
    internal sealed record Usual(int Cells, int Numbers, int Words, string Text)
    {
        public static Usual Of(TextScanner sample, bool whole, string source)
        {
            (List<Usual> rows, var row, var unused) = ([], new TextRow(), new NumberList(source));
            for (; rows.Count < SampledRows && sample.NextRow(); unused.Resize(0))
            {
                row.Read(sample, unused, unused, 0);
                if (row.Numbers > 0)
                    rows.Add(new Usual(row.Cells, row.Numbers, row.Words.Count, sample.Text));
            }

            if (rows.Count == 0)
                throw new InputException($"{source}: the file holds no table of numbers.");
            if (!whole && rows.Count <= 2)
                return rows[0] with { Cells = 0 };
            int cells = rows.CountBy(each => each.Cells).MaxBy(width => (width.Value, width.Key)).Key;
            Usual[] sorted = [.. rows.OrderBy(each => (each.Numbers, -each.Words))];
            Usual median = sorted[sorted.Length / 2];
            return median with { Cells = rows.Count > 4 ? cells : median.Cells };
        }
    }
}
