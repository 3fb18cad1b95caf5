using System.Globalization;
using System.Runtime.CompilerServices;

namespace EitCluster.Reading.Arrays;

internal enum CellKind : byte
{
    Empty,
    Text,

    /// <summary>A number with no decimal mark, or a word for a missing one.</summary>
    Plain,
    DecimalPoint,
    DecimalComma,
}

/// <summary>One cell of a text table, and the number it holds, or NaN.</summary>
internal readonly record struct TextCell(CellKind Kind, double Value, double Imaginary = 0)
{
    public const int LongestNumber = 400;

    private static readonly string[] WordsForMissing =
        ["nan", "-nan", "+nan", "-nan(ind)", "na", "n/a", "#n/a", "<na>", "nan+nani"];

    public bool IsNumber => Kind >= CellKind.Plain;

    /// <summary>Brackets are left by printing an array, and a semicolon ends a row in MATLAB.</summary>
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> typed) => typed.Trim().Trim("\"'[]{};").Trim();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TextCell Parse(ReadOnlySpan<char> typed)
    {
        if (double.TryParse(typed, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out double plain))
            return new TextCell(KindOf(typed), plain);
        ReadOnlySpan<char> text = Bare(typed);
        if (text.IsEmpty)
            return new TextCell(CellKind.Empty, double.NaN);
        if (Number(text) is { } value)
            return new TextCell(KindOf(text), value);
        if (text.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase))
            return new TextCell(CellKind.Plain, text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity);
        foreach (string word in WordsForMissing)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
                return new TextCell(CellKind.Plain, double.NaN);
        }

        return Complex(text.Trim("()")) ?? new TextCell(CellKind.Text, double.NaN);
    }

    private static CellKind KindOf(ReadOnlySpan<char> text) =>
        text.Contains('.') ? CellKind.DecimalPoint : text.Contains(',') ? CellKind.DecimalComma : CellKind.Plain;

    /// <summary>As NumPy, MATLAB and R write them: 1.5-2e-3j or 1.5+0.002i.</summary>
    private static TextCell? Complex(ReadOnlySpan<char> text)
    {
        for (int sign = text is [.., 'i' or 'j'] ? text.Length - 3 : 0; sign > 0; sign--)
        {
            if (text[sign] is '+' or '-' && text[sign - 1] is not ('e' or 'E')
                && Number(text[..sign].TrimEnd('+')) is { } real
                && Number(text[(sign + 1)..^1]) is { } size)
            {
                return new TextCell(KindOf(text), real, text[sign] == '-' ? -size : size);
            }
        }

        return text is [_, .., 'j'] && Number(text[..^1]) is { } alone ? new TextCell(KindOf(text), 0, alone) : null;
    }

    private static double? Number(ReadOnlySpan<char> text)
    {
        if (text.Length is 0 or > LongestNumber || text[^1] == ',' || text[0] == ',')
            return null;
        Span<char> plain = stackalloc char[text.Length + 1];
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            // Fortran drops the letter before an exponent of three digits: 0.1234-100.
            if (i > 0 && text[(i - 1)..] is [>= '0' and <= '9', '+' or '-', _, _, _] && text.Contains('.'))
                plain[length++] = 'e';
            plain[length++] = text[i] switch { ',' => '.', 'D' or 'd' => 'e', '−' or '–' => '-', var c => c };
        }

        return double.TryParse(plain[..length], NumberStyles.Float, null, out double value) ? value : null;
    }
}
