namespace EitCluster.Reading.Toml;

/// <summary>A study or measurement file whose syntax and format version are in order.</summary>
internal sealed class TomlFile
{
    /// <summary>The newest <c>format</c> that this release reads, and the one it writes.</summary>
    public const int Format = 1;

    private readonly List<string> warnings = [];

    /// <param name="layout">The keys of each section, and under "" the keys that come before all sections.</param>
    public TomlFile(string path, IReadOnlyDictionary<string, string[]> layout)
    {
        (Path, Layout) = (path, layout);
        var decoded = DecodedText.Of(InputFile.Read(path, Limits.TomlBytes), path);
        try
        {
            Root = new Section(this, TomlTree.Parse(decoded.Text, path), Line: 1, Subject: "");
        }
        catch (InputException e) when (decoded.CodePageAssumed)
        {
            // In the code pages of East Asia, the second byte of a letter can be a backslash.
            throw new InputException($"{e.Message} The file's code page may be the cause: save it as UTF-8.", e);
        }

        // The version comes first: a newer file's keys are not misspellings.
        if (Root["format"] is { } format && format.Count(1, int.MaxValue) is > Format and var version)
            throw format.Fault($"{version} is newer than this eit, which reads format {Format}. Install a newer eit.");
        if (Root["data"] is { IsTable: true } data && !layout.ContainsKey("data"))
            throw data.Fault("belongs in a measurement file, not in a study. Give such a file to \"eit detect\".");
        if (Root["pixel"] is { } pixel && !layout.ContainsKey("pixel"))
            throw pixel.Fault("belongs in a study, not in a measurement file. Give a study to \"eit run\".");
        Root.Allow([.. layout[""], .. layout.Keys.Where(section => section != "")]);
        if (decoded.CodePageAssumed)
        {
            warnings.Add($"{path}: the file is not UTF-8, so it was read as Windows-1252. "
                + "If a title or a name looks wrong, save the file as UTF-8.");
        }
    }

    public string Path { get; }

    public IReadOnlyDictionary<string, string[]> Layout { get; }

    public Section Root { get; }

    /// <summary>What was assumed or left unused.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public string Title => Root["title"]?.Text() ?? System.IO.Path.GetFileNameWithoutExtension(Path);

    /// <summary>One of the layout's sections with its keys checked, empty if the file leaves it out.</summary>
    public Section this[string name] =>
        (Root[name]?.Table($"[{name}]") ?? new Section(this, [], Line: 1, $"[{name}]")).Allow(Layout[name]);

    public void Warn(Setting setting, string remark) => warnings.Add(setting.Fault(remark).Message);
}
