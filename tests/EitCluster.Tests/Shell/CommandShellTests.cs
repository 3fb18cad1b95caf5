using EitCluster.Shell;

namespace EitCluster.Tests.Shell;

public class CommandShellTests
{
    [Theory]
    [InlineData("", "Usage:")]
    [InlineData("new", "FILE is missing. The study to write. It must not exist yet.\nSee \"eit new --help\"")]
    [InlineData("run a.toml --threads all", "--threads must be a whole number, got \"all\".")]
    [InlineData("eit.dll", "a command comes before")]
    [InlineData("nwe a.toml", "Did you mean \"new\"?")]
    [InlineData("new --form x a.toml", "Did you mean \"--from\"?")]
    [InlineData("new a.toml --from one-disc", "Did you mean \"one-disk\"?")]
    public async Task Misuse_exits_2_and_says_why_on_standard_error(string arguments, string cause)
    {
        string[] words = arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries);

        using Command eit = await Command.Eit(words).ExitsWith(ExitCode.BadInput);

        Assert.Contains(cause, eit.Errors);
        Assert.Empty(eit.Output);
    }

    [Fact]
    public async Task Any_other_failure_exits_1_with_its_cause_and_no_stack_trace()
    {
        using var folder = new ScratchFolder();
        string underAFile = Path.Combine(folder.Write("file", ""), "a.toml");

        using Command eit = await Command.Eit("new", underAFile).ExitsWith(ExitCode.Failed);

        Assert.Matches(@"^eit: [^\n]*file[^\n]*$", eit.Errors);
    }

    [Theory]
    [InlineData("--version", @"^\d+\.\d+\.\d+")]
    [InlineData("--help", @"Commands:[\s\S]*Examples:\n  eit new")]
    [InlineData("help check", @"STUDY[\s\S]*Examples:\n  eit check")]
    [InlineData("new --help", @"--from[\s\S]*Examples:\n  eit new")]
    public async Task Help_and_version_are_plain_text(string arguments, string pattern)
    {
        using Command eit = await Command.Eit(arguments.Split(' ')).ExitsWith(ExitCode.Done);

        Assert.Matches(pattern, eit.Output);
        Assert.DoesNotContain('\u001B', eit.Output);
    }

    [Fact]
    public void Control_codes_in_a_name_are_spelt_out_and_letters_are_kept() =>
        Assert.Equal(@"é猫\u001B[2J\u000A\u009B\u202E", "é猫\u001B[2J\n\u009B\u202E".Printable());
}
