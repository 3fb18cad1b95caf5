using System.Text;
using System.Text.Unicode;

namespace EitCluster.Reading;

/// <summary>A text file's characters, whichever way an editor or a spreadsheet encoded them.</summary>
/// <param name="Text">With no byte-order mark, and a line feed between lines.</param>
/// <param name="CodePageAssumed">
/// The bytes were not Unicode and were read as Windows-1252. Code pages agree on ASCII, so numbers and keys are right
/// whichever it was, but other letters may be wrong.
/// </param>
internal sealed record DecodedText(string Text, bool CodePageAssumed)
{
    private static Encoding CodePage => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static DecodedText Of(ReadOnlySpan<byte> bytes, string source)
    {
        Encoding? unicode = UnicodeForm(bytes);
        string text = (unicode ?? CodePage).GetString(bytes);
        text = new string(WithoutPadding(text.TrimStart('\uFEFF')));
        if (text.Contains('\0'))
        {
            throw new InputException(bytes.StartsWith("PK"u8)
                ? $"{source}: this is a zip archive, as .xlsx and .npz files are. Save it as text, .csv or .npy."
                : $"{source}: this is not a text file.");
        }

        // Two carriage returns come from writing CRLF through a stream that adds its own.
        return new DecodedText(text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n'), unicode is null);
    }

    /// <summary>The characters of a file that may be too long to hold, in the encoding that its start shows.</summary>
    public static TextReader Reader(Stream file)
    {
        const int Judged = 1 << 15;
        byte[] head = file.Head(Judged);

        // The last letter may be cut in two.
        int whole = head.Length < Judged ? head.Length : Array.FindLastIndex(head, b => b < 0x80) + 1;
        return new StreamReader(file, UnicodeForm(head.AsSpan(0, whole)) ?? CodePage, true, 1 << 14, leaveOpen: true);
    }

    /// <summary>DOS programs end a file with Ctrl+Z, and some instruments pad it with zeros.</summary>
    public static ReadOnlySpan<char> WithoutPadding(ReadOnlySpan<char> text) => text.TrimEnd("\u001A\0");

    private static Encoding? UnicodeForm(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [> 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
    };
}
