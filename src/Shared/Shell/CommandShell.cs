using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Text;

namespace EitCluster.Shell;

/// <summary>What both commands share: help that ends in examples, and one way from a failure to an exit code.</summary>
internal static class CommandShell
{
    private static readonly Dictionary<Command, string[]> Examples = [];

    /// <summary>Adds lines to the end of the command's <c>--help</c>.</summary>
    public static T WithExamples<T>(this T command, params string[] examples)
        where T : Command
    {
        lock (Examples)
            Examples[command] = examples;
        return command;
    }

    /// <summary>Signals are left alone: a command that has progress to save handles them itself.</summary>
    public static async Task<int> RunAsync(RootCommand root, string[] arguments)
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        var invocation = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };

        try
        {
            string[] words = arguments is ["help", .. var topic] ? [.. topic, "--help"] : arguments;
            ParseResult parsed = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (arguments.Length == 0 && parsed.Errors.Count > 0)
            {
                invocation.Output = Console.Error;
                await root.Parse("--help").InvokeAsync(invocation);
                return ExitCode.BadInput;
            }

            return parsed.Action is ParseErrorAction ? Misused(root, parsed) : await parsed.InvokeAsync(invocation);
        }
        catch (Exception failure)
        {
            return Failed(root, failure);
        }
    }

    public static void Warn(string message) => Console.Error.WriteLine($"warning: {message.Printable()}");

    private static int Misused(RootCommand root, ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        foreach (string fault in Usage.Faults(parsed))
            Complain(root, fault);
        Console.Error.WriteLine($"See \"{root.Name}{(command == root ? "" : " " + command.Name)} --help\".");
        return ExitCode.BadInput;
    }

    private static int Failed(RootCommand root, Exception failure)
    {
        switch (failure)
        {
            case AggregateException { InnerException: { } first }:
                return Failed(root, first);
            case InputException:
                Complain(root, failure.Message);
                return ExitCode.BadInput;
            case OperationCanceledException:
                Complain(root, "interrupted.");
                return ExitCode.Interrupted;
            case OutOfMemoryException:
                Complain(root, "out of memory. Use fewer nodes, frequencies or threads.");
                return ExitCode.Failed;
            case var _ when IsDefect(failure):
                Complain(root, failure.Message);
                Console.Error.WriteLine($"This is a fault in {root.Name}: {failure.GetType()}\n{failure.StackTrace}");
                return ExitCode.Failed;
            default:
                Complain(root, failure.Message);
                return ExitCode.Failed;
        }
    }

    /// <summary>Whether only a stack trace can explain it, unlike a full disk or a port in use.</summary>
    private static bool IsDefect(Exception failure) =>
        failure is NullReferenceException or IndexOutOfRangeException or ArgumentException or InvalidCastException
            or KeyNotFoundException or OverflowException or System.Diagnostics.UnreachableException;

    private static void Complain(RootCommand root, string message) =>
        Console.Error.WriteLine($"{root.Name}: {message.Printable()}");

    private sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            help.Invoke(parseResult);
            if (Examples.TryGetValue(parseResult.CommandResult.Command, out string[]? examples))
                parseResult.InvocationConfiguration.Output.WriteLine($"Examples:\n  {string.Join("\n  ", examples)}");
            return ExitCode.Done;
        }
    }
}
