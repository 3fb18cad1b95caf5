using System.Globalization;
using EitCluster.Geometry;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Reading.Toml;

/// <summary>One value from a file or the command line, with the checks that make it fit for a run.</summary>
/// <param name="Owner">The table that holds it; null for a command-line option.</param>
internal sealed record Setting(string Name, Node Node, Section? Owner)
{
    public bool IsTable => Node.Value is Table;

    public bool IsList => Node.Value is List<Node>;

    public bool IsText => Node.Value is string;

    /// <summary>The value as a message quotes it.</summary>
    public string Typed => (Node.Value switch
    {
        Number number => number.Text,
        string text => $"\"{text}\"",
        List<Node> list => $"a list of {list.Count}",
        Table _ => "a table",
        var other => other.ToString()!.Split('#')[0].Trim(),
    }).Shortened();

    /// <summary>An option's argument, to be checked exactly as the same setting in a file is.</summary>
    public static Setting OfOption(string name, string text)
    {
        bool numeric = double.TryParse(text.Replace("_", ""), NumberStyles.Float, null, out double value);
        return new Setting(name, new Node(0, numeric ? new Number(value, text) : text), Owner: null);
    }

    /// <param name="predicate">The rest of a sentence that starts with the setting's name.</param>
    public InputException Fault(string predicate) =>
        Owner?.Fault($"{Name} {predicate}", Node.Line) ?? new InputException($"{Name} {predicate}");

    public InputException MustBe(string expectation, string advice = "") =>
        Fault($"must be {expectation}, got {Typed}. {advice}".TrimEnd());

    public string Text() => Node.Value switch
    {
        string text => text,
        Number number => number.Text,
        _ => throw MustBe("text in quotes"),
    };

    public bool Flag() => Typed is "true" or "false" ? Typed == "true" : throw MustBe("true or false, with no quotes");

    public double Real() => Node.Value switch
    {
        Number { Value: var x } when !double.IsFinite(x) => throw MustBe("a finite number"),
        Number { Value: var x } when Math.Abs(x) > Limits.Magnitude =>
            throw MustBe($"within the limit of ±{Limits.Magnitude:0e0}"),
        Number number => number.Value,
        string text when double.TryParse(text, out _) =>
            throw MustBe("a number", "Write it with no quotes, commas or thousands separators."),
        _ => throw MustBe("a number"),
    };

    public double Positive(string advice = "") => Real() switch
    {
        <= 0 => throw MustBe("above 0", advice),
        < 1 / Limits.Magnitude => throw MustBe($"at least the limit of {1 / Limits.Magnitude:0e0}"),
        var x => x,
    };

    public double NonNegative() => Real() is >= 0 and var x ? x : throw MustBe("0 or more");

    /// <summary>A relative size, strictly between 0 and 1.</summary>
    public double Fraction() =>
        Positive() is < 1 and var x ? x : throw MustBe("below 1", "It is relative: 1e-3 is 0.1%.");

    public double Degrees() => Real() is >= -3600 and <= 3600 and var x ? x : throw MustBe("in degrees, within ±3600");

    public int Count(int least, int most) => (int)Whole(least, most);

    public Int128 Whole(Int128 least, Int128 most)
    {
        Real();
        Int128 whole = ((Number)Node.Value).Whole ?? throw MustBe("a whole number");
        if (whole < least)
            throw MustBe($"at least {least:N0}", Typed.Contains('.') ? "A point is a decimal point here." : "");
        return whole <= most ? whole : throw MustBe($"within the limit of {most:N0}");
    }

    /// <summary>TOML's integers end at 2⁶³ − 1, so a seed may stand in quotes.</summary>
    public ulong Seed() =>
        Node.Value is string text && ulong.TryParse(text, out ulong seed) ? seed : (ulong)Whole(0, ulong.MaxValue);

    /// <summary>Which of the keywords this is, in any case and punctuation.</summary>
    public string OneOf(params string[] keywords) =>
        keywords.FirstOrDefault(keyword => Spelling.SameKeyword(keyword, Text()))
        ?? throw Fault($"{Typed} is not known. {Spelling.Advice(Text(), keywords)}");

    public T OneOf<T>()
        where T : struct, Enum
    {
        string keyword = OneOf([.. Enum.GetValues<T>().Select(member => member.Keyword())]);
        return Enum.GetValues<T>().First(member => member.Keyword() == keyword);
    }

    public Setting[] Items(string example) => Node.Value is List<Node> list
        ? [.. list.Select(item => this with { Node = item })]
        : throw MustBe($"a list, such as {example}");

    public (Setting First, Setting Second) Pair(string example) => Items(example) switch
    {
        [var first, var second] => (first, second),
        { Length: 3 or 4 } => throw MustBe($"two numbers, such as {example}", "Decimals take a point, not a comma."),
        _ => throw MustBe($"two numbers, such as {example}"),
    };

    public Point Point()
    {
        (Setting x, Setting y) = Pair("[0.35, 0.2]");
        return new Point(x.Real(), y.Real());
    }

    public Section Table(string subject) => Node.Value is Table table
        ? new Section(Owner!.File, table, Node.Line, subject)
        : throw MustBe("a section", $"Write [{Name}] on a line of its own, with its keys below it.");

    /// <summary>Reads a file that this setting names, relative to its own, and adds its line to any refusal.</summary>
    public T FromFile<T>(string name, Func<string, T> read)
    {
        if (name.Any(char.IsControl))
            throw Fault($"{Typed} holds a backslash, which starts an escape in double quotes. Use / in paths.");

        // The name may have been written on Windows.
        string path = Path.Combine(Path.GetDirectoryName(Owner!.File.Path) ?? "", name);
        try
        {
            return read(File.Exists(path) ? path : path.Replace('\\', Path.DirectorySeparatorChar));
        }
        catch (InputException e)
        {
            throw Owner.Fault($"{Name}: {e.Message}", Node.Line);
        }
    }
}
