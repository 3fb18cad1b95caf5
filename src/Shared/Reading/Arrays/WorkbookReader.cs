using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace EitCluster.Reading.Arrays;

/// <summary>Reads a sheet of an <c>.xlsx</c> file as the text table that Excel would save it as.</summary>
internal static class WorkbookReader
{
    /// <summary>All but the sheets is held in memory.</summary>
    private const int MostSharedBytes = 64 << 20;

    static WorkbookReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static NumericArray Read(
        Stream file, ZipArchive zip, string path, Expectation expected, Func<Variable, NumericArray> choose)
    {
        if (zip.Entries.Any(e => e.Length > MostSharedBytes && !e.FullName.Contains("worksheets/")))
            throw new InputException($"{path}: its text is past the limit of {MostSharedBytes >> 20} MiB.");
        try
        {
            file.Position = 0;
            using IExcelDataReader book = ExcelReaderFactory.CreateOpenXmlReader(file, new() { LeaveOpen = true });
            List<Variable> sheets = [];
            do
            {
                (int index, string name) = (sheets.Count, book.Name);
                sheets.Add(new Variable(name, [book.RowCount, book.FieldCount], () => Sheet(index, $"{path}:{name}")));
            }
            while (book.NextResult());
            return choose(Variable.Group("", path, () => sheets));

            NumericArray Sheet(int index, string source)
            {
                book.Reset();
                for (int k = 0; k < index; k++)
                    book.NextResult();
                using var text = new SheetText(book);
                return CsvReader.Read(text, source, expected, '\t');
            }
        }
        catch (Exception e) when (e is not InputException)
        {
            // The library meets a damaged workbook with exceptions of every type.
            throw new InputException($"{path}: the .xlsx file is damaged. Save it again, or as .csv.", e);
        }
    }

    private sealed class SheetText(IExcelDataReader sheet) : TextReader
    {
        private ReadOnlyMemory<char> rest;

        public override int Read(char[] buffer, int index, int count)
        {
            if (rest.IsEmpty && sheet.Read())
                rest = (string.Join('\t', Enumerable.Range(0, sheet.FieldCount).Select(Cell)) + '\n').AsMemory();
            count = Math.Min(count, rest.Length);
            rest.Span[..count].CopyTo(buffer.AsSpan(index));
            rest = rest[count..];
            return count;
        }

        private string Cell(int column) => sheet.GetValue(column) switch
        {
            null => "",
            DateTime time => $"{time:s}",
            var value => $"{value}".ReplaceLineEndings(" ").Replace('\t', ' ').Replace('"', '\''),
        };
    }
}
