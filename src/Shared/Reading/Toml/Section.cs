using EitCluster.Shell;

namespace EitCluster.Reading.Toml;

/// <summary>A table of a TOML file, read so that every refusal names the file, the line and the subject.</summary>
/// <param name="Subject">How messages name it: <c>[mesh]</c>, <c>pixel "top"</c>, or "" for the whole file.</param>
internal sealed record Section(TomlFile File, Table Table, int Line, string Subject)
{
    /// <summary>As <c>file:line</c>.</summary>
    public string Source => $"{File.Path}:{Line}";

    public Setting? this[string key] => Table.TryGetValue(key, out Node? node) ? new Setting(key, node, this) : null;

    public Setting? FirstOf(params IEnumerable<string> keys) =>
        keys.Select(key => this[key]).FirstOrDefault(setting => setting is not null);

    public Setting Required(string key, string example) =>
        this[key] ?? throw Fault($"{key} is missing. Add it, as in {key} = {example}.");

    /// <summary>Refuses any other key, since a misspelt one would silently leave its default in force.</summary>
    public Section Allow(params string[] keys)
    {
        if (Table.Keys.Except(keys, Table.Comparer).FirstOrDefault() is not { } stray)
            return this;
        string[] homes = [.. File.Layout.Where(s => s.Value.Contains(stray, Table.Comparer)).Select(s => Place(s.Key))];
        string advice = homes.Length > 0 ? $"It belongs {string.Join(" or ", homes)}." : Spelling.Advice(stray, keys);
        throw Fault($"unknown key \"{stray.Shortened()}\". {advice}", Table[stray].Line);
    }

    public InputException Fault(string cause, int? line = null) =>
        new($"{File.Path}:{line ?? Line}: {(Subject == "" ? "" : Subject + ": ")}{cause}");

    private static string Place(string section) => section switch
    {
        "" => "at the top, before any section",
        "pixel" => "under [[pixel]]",
        _ => $"under [{section}]",
    };
}
