using System.Globalization;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace EitCluster.Reading.Toml;

/// <summary>A value and the line it stands on.</summary>
/// <param name="Value">A string, a <see cref="Number"/>, a <see cref="Table"/>, a list of nodes, or syntax.</param>
internal sealed record Node(int Line, object Value);

/// <summary>Keys match in any letter case.</summary>
internal sealed class Table() : OrderedDictionary<string, Node>(StringComparer.OrdinalIgnoreCase);

/// <param name="Text">As typed: a double cannot hold every 64-bit seed, and messages quote the user's spelling.</param>
internal sealed record Number(double Value, string Text)
{
    /// <summary>The value, if it is a whole number, however it was written: <c>1000000</c>, <c>1e6</c>.</summary>
    public Int128? Whole =>
        Int128.TryParse(Text.Replace("_", ""), NumberStyles.Float, null, out Int128 exact) ? exact
        : double.IsInteger(Value) ? (Int128)Value
        : null;
}

/// <summary>Turns Tomlyn's syntax tree into nested tables that, unlike its own model, know their lines.</summary>
internal sealed class TomlTree(string source)
{
    private readonly HashSet<Table> headed = [];

    public static Table Parse(string text, string source)
    {
        DocumentSyntax document;
        try
        {
            var options = new TomlSerializerOptions { MaxDepth = Limits.TomlNesting };
            document = SyntaxParser.Parse(text, options, source, validate: false);
        }
        catch (TomlException e)
        {
            throw SyntaxFault.Explain(source, text, e.Line ?? 1, e.Message);
        }

        IEnumerable<DiagnosticMessage> errors = document.Diagnostics.Where(d => d.Kind == DiagnosticMessageKind.Error);
        if (errors.MinBy(error => error.Span.Offset) is { } first)
            throw SyntaxFault.Explain(source, text, first.Span.Start.Line + 1, first.Message);
        return new TomlTree(source).Build(document);
    }

    private static int LineOf(SyntaxNode syntax) => syntax.Span.Start.Line + 1;

    private static string Spelling(BareKeyOrStringValueSyntax? key) =>
        (key is StringValueSyntax quoted ? quoted.Value : ((BareKeySyntax)key!).Key!.Text)!.Trim();

    private Table Build(DocumentSyntax document)
    {
        Table root = Fill([], document.KeyValues);
        foreach (TableSyntaxBase section in document.Tables)
            Fill(Open(root, section), section.Items);
        return root;
    }

    private Table Open(Table root, TableSyntaxBase section)
    {
        int line = LineOf(section.Name!);
        (Table parent, string key) = Descend(root, section.Name!);
        Table table = [];
        parent.TryAdd(key, new Node(line, section is TableArraySyntax ? new List<Node>() : table));
        switch (parent[key].Value)
        {
            case List<Node> list when section is TableArraySyntax:
                list.Add(new Node(line, table));
                return table;
            case Table named when section is TableSyntax && headed.Add(named):
                return named;
            default:
                throw Repeated(key, line, parent[key]);
        }
    }

    private Table Fill(Table table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            (Table parent, string key) = Descend(table, pair.Key!);
            if (!parent.TryAdd(key, Convert(pair.Value!)))
                throw Repeated(key, LineOf(pair.Key!), parent[key]);
        }

        return table;
    }

    /// <summary>Follows a dotted key to its last part. A list of tables stands for its latest member.</summary>
    private (Table Parent, string Key) Descend(Table table, KeySyntax dotted)
    {
        int line = LineOf(dotted);
        if (dotted.DotKeys.ChildrenCount >= Limits.TomlNesting)
            throw SyntaxFault.TooDeep(source, line);
        string key = Spelling(dotted.Key);
        foreach (DottedKeyItemSyntax next in dotted.DotKeys)
        {
            table.TryAdd(key, new Node(line, new Table()));
            table = table[key].Value switch
            {
                Table inner => inner,
                List<Node> and [.., { Value: Table latest }] => latest,
                _ => throw Repeated(key, line, table[key]),
            };
            key = Spelling(next.Key);
        }

        return (table, key);
    }

    private Node Convert(ValueSyntax value) => new(LineOf(value), value switch
    {
        StringValueSyntax text => text.Value!,
        IntegerValueSyntax integer => new Number(integer.Value, integer.Token!.Text!),
        FloatValueSyntax real => new Number(real.Value, real.Token!.Text!),
        ArraySyntax array => array.Items.Select(item => Convert(item.Value!)).ToList(),
        InlineTableSyntax inline => Fill([], inline.Items.Select(item => item.KeyValue!)),
        _ => value,
    });

    private InputException Repeated(string key, int line, Node first) => new(
        $"{source}:{line}: \"{key}\" is given twice, first on line {first.Line}. "
        + (key.Equals("pixel", StringComparison.OrdinalIgnoreCase) ? "Start each with [[pixel]]." : "Keep one."));
}
