using System.CommandLine;
using System.CommandLine.Parsing;

namespace EitCluster.Shell;

/// <summary>Says what is wrong with a command line, where the parser's own words would not help.</summary>
internal static class Usage
{
    public static IEnumerable<string> Faults(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string[] words = [.. command.Subcommands.Select(c => c.Name), .. command.Options.Select(option => option.Name)];

        // A misspelt option can be taken for the argument, and then the argument is what is left over.
        string? stray = parsed.Tokens
            .Where(token => parsed.UnmatchedTokens.Count > 0 && token.Type == TokenType.Argument)
            .Select(token => token.Value)
            .FirstOrDefault(word => command.Subcommands.Count > 0 || word.StartsWith("--", StringComparison.Ordinal));
        if (stray is null)
            return parsed.Errors.Select(Reworded);
        return command.Subcommands.Count > 0 && File.Exists(stray)
            ? [$"a command comes before \"{stray}\", such as run."]
            : [$"\"{stray}\" is not known. {Spelling.Advice(stray, words)}"];
    }

    private static string Reworded(ParseError error) => error.SymbolResult switch
    {
        ArgumentResult { Parent: CommandResult, Tokens: [], Argument: var argument } =>
            $"{argument.Name} is missing. {argument.Description}",
        OptionResult { Tokens: [var token], Option: var option } when option.ValueType == typeof(int?) =>
            $"{option.Name} must be a whole number, got \"{token.Value}\".",
        _ => error.Message,
    };
}
