using EitCluster.LinearAlgebra;
using EitCluster.Storage;

namespace EitCluster.Coordinator.Results;

/// <summary>Writes comma-separated values. Numbers have the fewest digits that read back to the same bits.</summary>
internal static class CsvFile
{
    /// <summary>Numbers alone, with no header, so that NumPy and MATLAB load them without options.</summary>
    public static void Write(string path, Matrix matrix) => AtomicFile.WriteText(path, writer =>
    {
        for (int i = 0; i < matrix.Rows; i++)
            writer.WriteLine(string.Join(',', matrix.Row(i).ToArray()));
    });

    /// <summary>A table of strings and numbers under a header. A null is an empty cell.</summary>
    public static void WriteTable(string path, string[] header, IEnumerable<object?[]> rows) =>
        AtomicFile.WriteText(path, writer =>
        {
            foreach (object?[] row in rows.Prepend([.. header]))
                writer.WriteLine(string.Join(',', row.Select(cell => cell is string text ? Quoted(text) : cell)));
        });

    private static string Quoted(string text)
    {
        // A spreadsheet runs a cell that starts like a formula, quoted or not, unless an apostrophe comes first.
        if (text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
            text = "'" + text;
        return text.Any(",;\"\t\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
