using System.CommandLine;
using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Results;
using EitCluster.Reading.Arrays;
using EitCluster.Reading.StudyFiles;
using EitCluster.Reading.Toml;
using EitCluster.Worker;

namespace EitCluster.Coordinator.Commands;

/// <summary>The command line of <c>eit detect</c>.</summary>
internal sealed class DetectFlags
{
    private readonly Argument<string> input = new("INPUT")
    {
        Description = "A matrix L = Λ(σ) − Λ(σ₀) (file or file:variable), or a measurement file (.toml).",
    };

    private readonly Option<string>
        folder = Flag("--out", "DIR", "Where the results go. Default: results/<INPUT's name>."),
        noiseLevel = Flag("--noise-level", "X", "Relative to L's norm; 1e-3 is 0.1%. Default: from the data."),
        cutoff = Flag("--cutoff", "N", "How many singular values to use. Default: those above the noise."),
        contrast = Flag("--contrast", "A", "The anomaly's least relative contrast α. Default: from the data."),
        grid = Flag("--grid", "N", "The images have N × N cells. Default: 128, or 48 in a solid."),
        study = Flag("--study", "FILE", "Take a matrix's domain, currents and detection settings from this study. "
            + "Default: the run that wrote the matrix, or else the unit disk.");

    private readonly Option<int?> threads = new("--threads")
    {
        HelpName = "K",
        Description = "The most threads to compute on. Default: one per core. The results do not depend on it.",
    };

    public int Threads(ParseResult parsed) => NodeFlags.Threads(parsed.GetValue(threads), fewest: 1);

    public void AddTo(Command command)
    {
        command.Add(input);
        foreach (Option<string> option in new[] { folder, noiseLevel, cutoff, contrast, grid, study })
            command.Add(option);
        command.Add(threads);
    }

    public DetectRequest Read(ParseResult parsed)
    {
        T? Given<T>(Option<string> option, Func<Setting, T> check)
            where T : struct => parsed.GetValue(option) is { } text ? check(Setting.OfOption(option.Name, text)) : null;

        string name = parsed.GetRequiredValue(input);
        return new DetectRequest(
            name,
            ResultFolder.Choose(parsed.GetValue(folder), ArrayFile.Split(name).Path),
            parsed.GetValue(study),
            Given(noiseLevel, StudyReader.NoiseLevel),
            Given(cutoff, StudyReader.Cutoff),
            Given(contrast, alpha => alpha.Positive("α has no sign: the data tell whether the anomaly conducts.")),
            Given(grid, StudyReader.Grid));
    }

    private static Option<string> Flag(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };
}
