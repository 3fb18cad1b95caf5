using System.CommandLine;
using EitCluster.Reading.StudyFiles;
using EitCluster.Reading.Toml;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Commands;

/// <summary>The study that a command names, with the options that override its file.</summary>
internal sealed class StudyInput
{
    private readonly Argument<string> file = new("STUDY") { Description = "The study file (TOML)." };

    private readonly Option<string> samples = new("--samples")
    {
        HelpName = "N",
        Description = "How many samples to draw, such as 4096 or 1e6; with a tolerance, the most to spend.",
    };

    private readonly Option<string> seed = new("--seed") { HelpName = "S", Description = "The seed of the samples." };

    public void AddTo(Command command)
    {
        command.Add(file);
        command.Add(samples);
        command.Add(seed);
    }

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(file);

    /// <summary>The study without the options.</summary>
    public Study AsWritten(ParseResult parsed) => StudyReader.Read(Path(parsed), CommandShell.Warn);

    public SamplingSettings Overriding(SamplingSettings written, ParseResult parsed)
    {
        Setting? Given(Option<string> option) =>
            parsed.GetValue(option) is { } text ? Setting.OfOption(option.Name, text) : null;

        if (written.Table is not null && (Given(samples) ?? Given(seed)) is { } unused)
            throw unused.Fault("does not go with sampling.table, whose rows are the samples. Leave it out.");
        return written with
        {
            Samples = Given(samples) is { } count ? StudyReader.Samples(count) : written.Samples,
            Seed = Given(seed)?.Seed() ?? written.Seed,
        };
    }
}
