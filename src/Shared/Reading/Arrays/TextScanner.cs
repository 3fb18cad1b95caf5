using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// Cuts text into rows and cells as it streams past, so that neither a long file nor a long line is ever held. Blank
/// lines and comments are left out.
/// </summary>
internal sealed partial class TextScanner(TextReader reader, string source, string start, TextDialect dialect)
{
    /// <summary>So much of a line is kept, for messages and to know a header by.</summary>
    private const int Shown = 400;

    private readonly char[] cell = new char[TextCell.LongestNumber + 1];
    private readonly char[] buffer = [.. start, .. new char[Shown + 4096]];
    private int at, end = start.Length, length, rowStart, line = 1;
    private bool inRow, drained;

    /// <summary>That of the row being read.</summary>
    public int Line { get; private set; }

    /// <summary>The last cell as it was typed.</summary>
    public ReadOnlySpan<char> Cell => cell.AsSpan(0, length);

    /// <summary>The start of the row being read.</summary>
    public string Text
    {
        get =>
        field ??= FirstLine(buffer.AsSpan(rowStart, Math.Min(Shown, end - rowStart))); private set;
    }

    /// <summary>Moves to the next row, once all cells of the last were taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool NextRow()
    {
        for (Text = ""; ; SkipLine())
        {
            if (end - at < Shown)
                Refill();
            if (at == end)
                return false;
            ReadOnlySpan<char> ahead = buffer.AsSpan(at, Math.Min(Shown, end - at));
            if (char.IsAsciiDigit(ahead[0]) || ahead[0] == '-' || !BlankOrComment().IsMatch(ahead))
                break;
            if (Line > 0 && ahead.StartsWith("# name: "))
                throw new InputException($"{source}: this Octave text file holds several variables. Save it with -v7.");
        }

        (Line, rowStart, inRow, Text) = (line, at, true, null!);
        return true;
    }

    /// <summary>Moves to the row's next cell. A separator inside double quotes belongs to its cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool NextCell()
    {
        (length, bool quoted, bool spaces) = (0, false, dialect.Separator == TextDialect.Spaces);
        while (inRow)
        {
            int next = Peek();
            if (next is < 0 or '\n' or '\r' || (next == ';' && dialect.IsMatlab))
            {
                if (next == ';')
                    at++;
                else
                    SkipLine();
                inRow = dialect.IsMatlab && Cell.TrimEnd().EndsWith("...");
                length = inRow ? Cell.TrimEnd().Length - 3 : length;
                if (!inRow)
                    return length > 0 || !spaces;
                if (length > 0 && spaces)
                    return true;
                continue;
            }

            // In Fortran's fixed widths, a minus sign can take the space between two numbers.
            char c = (char)next;
            if (c == '-' && spaces && Cell is [_, .., 'E' or 'D' or 'e' or 'd', '+' or '-', _, >= '0' and <= '9']
                && !IsImaginary())
                return true;
            at++;
            quoted ^= c == '"';
            if (!quoted && (spaces ? char.IsWhiteSpace(c) : c == dialect.Separator))
            {
                if (length > 0 || !spaces)
                    return true;
            }
            else if (length < cell.Length && (length > 0 || c != ' '))
            {
                cell[length++] = c;
            }
        }

        return false;
    }

    private static string FirstLine(ReadOnlySpan<char> text) =>
        new(text.IndexOfAny('\n', '\r') is >= 0 and var stop ? text[..stop] : text);

    private bool IsImaginary()
    {
        if (end - at < Shown)
            Refill();
        return ImaginaryPart().IsMatch(buffer.AsSpan(at, Math.Min(Shown, end - at)));
    }

    private int Peek()
    {
        if (at == end)
            Refill();
        return at < end ? buffer[at] : -1;
    }

    private void SkipLine()
    {
        while (Peek() is >= 0 and not ('\n' or '\r'))
            at++;

        // Two carriage returns come from writing CRLF through a stream that adds its own.
        if (Peek() == '\r')
            at++;
        if (Peek() == '\r' && at + 1 < end && buffer[at + 1] == '\n')
            at++;
        if (Peek() == '\n')
            at++;
        line++;
    }

    private void Refill()
    {
        if (drained)
            return;
        _ = Text;
        Array.Copy(buffer, at, buffer, 0, end - at);
        (end, at) = (end - at, 0);
        int count = reader.ReadBlock(buffer, end, buffer.Length - end);
        drained = end + count < buffer.Length;
        end += count;
        if (drained)
            end = DecodedText.WithoutPadding(buffer.AsSpan(0, end)).Length;
    }

    // A spreadsheet's errors, such as #N/A and #DIV/0!, are cells and not comments.
    [GeneratedRegex(@"^ *([\r\n]|%|//|#(?!N/A|[A-Z/0]+[!?]))")]
    private static partial Regex BlankOrComment();

    [GeneratedRegex(@"^-[\d.]+([eE][-+]?\d+)?[ij]")]
    private static partial Regex ImaginaryPart();
}
