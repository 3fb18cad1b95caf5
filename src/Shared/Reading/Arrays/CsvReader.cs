using System.Text.RegularExpressions;
using EitCluster.Imaging;
using EitCluster.Shell;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// Finds the block of numbers in a text table, among its titles, headers, row labels and notes. Inside the block
/// nothing is skipped: a cell is a number, is missing (NaN), or is an error.
/// </summary>
internal sealed partial class CsvReader(string source, char separator)
{
    public static NumericArray Read(ReadOnlySpan<byte> bytes, string source)
    {
        (List<TextRow> rows, char separator) = TextTable.Split(DecodedText.Of(bytes, source).Text, source);
        return new CsvReader(source, separator).Read(rows);
    }

    private NumericArray Read(List<TextRow> rows)
    {
        List<TextRow> body = Body(rows);
        (int first, int end) = Columns(body);
        if (body.Count > 1 && HasNumberedHeader(body, first, end))
        {
            body.RemoveAt(0);
            (first, end) = Columns(body);
        }

        bool fractional = HasFractions(body);
        while (end - first > 1 && IsNumbering([.. body.Select(row => row[first])], fractional))
            first++;

        CheckWidths(body, end);
        CheckDecimalMarks(body, first, end);
        double[] values = new double[body.Count * (end - first)];
        for (int k = 0; k < values.Length; k++)
            values[k] = Value(body[k / (end - first)], first + k % (end - first));
        return new NumericArray([body.Count, end - first], values, ColumnMajor: false);
    }

    /// <summary>The rows between the last title or header and the first note.</summary>
    private List<TextRow> Body(List<TextRow> rows)
    {
        TextRow[] numeric = [.. rows.Where(row => row.Numbers > 0).OrderBy(row => (row.Numbers, -row.Words))];
        if (numeric.Length == 0)
            throw new InputException($"{source}: the file holds no table of real numbers.");
        TextRow typical = numeric[numeric.Length / 2];
        bool IsProse(TextRow row) =>
            row.Words > 0
                && (2 * row.Numbers <= typical.Numbers || (row.Words > typical.Words && row.Words >= row.Numbers));

        // A program that prints in pages repeats the header.
        int start = rows.FindIndex(row => !IsProse(row));
        HashSet<string> headers = [.. rows[..start].Select(row => row.Text.ToString())];
        List<TextRow> body = rows[start..(rows.FindLastIndex(row => !IsProse(row)) + 1)];
        body.RemoveAll(row => IsProse(row) && headers.Contains(row.Text.ToString()));
        if (body.Count > 1 && body[^1].Words > 0 && Aggregate().IsMatch(body[^1].Text.Span))
            body.RemoveAt(body.Count - 1);

        // A row of the usual length with some numbers in it is not a note: its other cells are at fault.
        bool IsNote(TextRow row) => IsProse(row) && (row.Numbers == 0 || row.Cells.Length != typical.Cells.Length);
        if (body.Find(IsNote) is { } note)
        {
            throw Fault(note, $"\"{note.Text.ToString().Shortened()}\" stands between rows of numbers. Keep "
                + "one table in a file, with no units or thousands separators.");
        }

        // Fortran and C programs often print the shape first.
        bool statesShape = typical.Numbers > 2 && body[0] is { Numbers: 1 or 2, Words: 0 }
            && body[0][0].Value == body.Count - 1;
        return statesShape ? body[1..] : body;
    }

    /// <summary>From the first column that holds a number to just past the last.</summary>
    private static (int First, int End) Columns(List<TextRow> body) => (
        body.Min(row => Array.FindIndex(row.Cells, cell => cell.IsNumber)),
        body.Max(row => Array.FindLastIndex(row.Cells, cell => cell.IsNumber)) + 1);

    private static bool HasFractions(IEnumerable<TextRow> rows) =>
        rows.Any(row => row.Cells.Any(cell => cell.Kind > CellKind.Plain));

    /// <summary>As pandas writes: 0, 1, 2, … over the columns, after an empty corner if the rows have labels.</summary>
    private static bool HasNumberedHeader(List<TextRow> body, int first, int end)
    {
        TextCell[] header = [.. body[0].Cells.Where(cell => cell.IsNumber)];
        bool fractional = HasFractions(body.Skip(1));
        bool overOneColumn = header is [{ Kind: CellKind.Plain, Value: 0 }] && end - first == 2
            && !body[0][first].IsNumber && IsNumbering([.. body.Skip(1).Select(row => row[first])], fractional);
        return overOneColumn || IsNumbering(header, fractional);
    }

    /// <summary>
    /// Whether the cells count up from 0 or 1, or count frequencies: 1, 1, 2, 2. In a table of whole numbers a short
    /// count could be chance.
    /// </summary>
    private static bool IsNumbering(TextCell[] cells, bool amongFractions)
    {
        bool Counts(Func<int, int> count) =>
            cells.Index().All(c => c.Item.Kind == CellKind.Plain && c.Item.Value == count(c.Index));
        return cells.Length >= (amongFractions ? 2 : 5)
            && (Counts(i => i) || Counts(i => i + 1) || (cells.Length >= 4 && Counts(i => i / 2 + 1)));
    }

    private void CheckWidths(List<TextRow> body, int end)
    {
        if (body.All(row => row.Cells.Length >= end))
            return;
        IGrouping<int, TextRow> usual = body.GroupBy(row => row.Cells.Length).MaxBy(rows => rows.Count())!;
        TextRow odd = body.First(row => row.Cells.Length != usual.Key);
        throw Fault(odd, $"this row has {odd.Cells.Length} cells, but line {usual.First().Line} has {usual.Key}. "
            + "Rows must be equally long: write NaN for a missing value, and do not use commas both in and between "
            + "numbers.");
    }

    private void CheckDecimalMarks(List<TextRow> body, int first, int end)
    {
        IEnumerable<(TextRow Row, string Text)> Marked(CellKind kind) => body.SelectMany(row =>
            Enumerable.Range(first, end - first).Where(j => row[j].Kind == kind).Select(j => (row, row.Typed(j))));

        if (Marked(CellKind.DecimalComma).FirstOrDefault() is not ({ } row, var comma))
            return;
        if (Marked(CellKind.DecimalPoint).FirstOrDefault() is ({ } other, var point))
        {
            throw Fault(row, $"\"{comma}\" has a comma, but \"{point}\" on line {other.Line} has a point. "
                + "Use one decimal mark throughout, and no thousands separators.");
        }

        if (separator != ';' && Marked(CellKind.DecimalComma).All(cell => Thousands().IsMatch(cell.Text)))
        {
            throw Fault(row, $"the comma in \"{comma}\" could be a decimal mark or a thousands separator. Use decimal "
                + "points, and no thousands separators.");
        }
    }

    private double Value(TextRow row, int column) =>
        row[column].Kind == CellKind.Text || double.IsInfinity(row[column].Value)
            ? throw Fault(row, $"\"{row.Typed(column).Shortened()}\" in column {column + 1} is not a finite real "
                + "number. Write numbers with no units or thousands separators, and NaN for a missing value.")
            : row[column].Value;

    private InputException Fault(TextRow row, string cause) => new($"{source}:{row.Line}: {cause}");

    [GeneratedRegex(@"^\W*(total|sum|mean|average)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Aggregate();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();
}
