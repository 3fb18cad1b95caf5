using System.CommandLine;
using System.Text;
using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Reports;
using EitCluster.Reading;
using EitCluster.Reading.Toml;
using EitCluster.Shell;

namespace EitCluster.Coordinator.Commands;

/// <summary><c>eit new</c>: writes one of the built-in examples, with comments, as a study to edit.</summary>
internal static class NewCommand
{
    private const string DefaultExample = "lognormal-lesion";
    private const string ResourceFolder = "examples/";

    public static string[] Examples { get; } =
    [
        .. typeof(NewCommand).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourceFolder, StringComparison.Ordinal))
            .Select(name => name[ResourceFolder.Length..])
            .Order(),
    ];

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The study to write. It must not exist yet." };
        var from = new Option<string>("--from")
        {
            HelpName = "EXAMPLE|DEVICE_FILE",
            Description = $"The example to start from: {string.Join(", ", Examples)}. "
                + "Or an instrument's file, to write its measurement file.",
            DefaultValueFactory = _ => DefaultExample,
        };
        var command = new Command("new", "Write a commented study or measurement file to start from.") { file, from };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            string origin = parsed.GetRequiredValue(from);
            bool measured = !Examples.Contains(origin) && (MeasurementFile.IsData(origin)
                || Path.GetExtension(origin).ToLowerInvariant() is not ("" or ".toml"));
            Write(path, measured
                ? MeasurementTemplate.Text(origin, path, CommandShell.Warn)
                : Text(Setting.OfOption(from.Name, Path.GetFileNameWithoutExtension(origin)).OneOf(Examples)));
            string next = Wording.ShellLine(["eit", measured ? "detect" : "run", path]);
            Console.WriteLine(
                $"Wrote {path}. {(measured ? "Fill in the geometry" : "Edit it")}, then: {next}".Printable());
        });
        return command.WithExamples(
            "eit new lesion.toml", "eit new mine.toml --from disk-and-square", "eit new tank.toml --from run/0001.eit");
    }

    public static string Text(string example)
    {
        Stream resource = typeof(NewCommand).Assembly.GetManifestResourceStream(ResourceFolder + example)!;
        using var reader = new StreamReader(resource);
        return StudyCommentary.Annotate(reader.ReadToEnd());
    }

    private static void Write(string path, string text)
    {
        if (Path.GetFileName(path).Length == 0)
            throw new InputException($"\"{path}\" is not the name of a file. Try: eit new lesion.toml");
        if (Path.Exists(path))
            throw new InputException($"{path} exists already, and was left as it is. Choose another name.");
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        ExampleMeshes.WriteBeside(path, text);
        using var file = new FileStream(path, FileMode.CreateNew);
        file.Write(Encoding.UTF8.GetBytes(text));
    }
}
