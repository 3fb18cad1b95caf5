using System.CommandLine;
using EitCluster.Protocol;
using EitCluster.Shell;

namespace EitCluster.Coordinator.Commands;

internal static class KeygenCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "A folder that holds no credentials yet." };
        var command = new Command("keygen", "Make a cluster's TLS credentials.") { folder };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(folder);
            if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
                throw new InputException($"\"{path}\" is not a folder. Give the name of one, such as keys.");
            Credentials.Generate(path);
            parsed.InvocationConfiguration.Output.WriteLine(
                $"Wrote {path.Printable()}. Copy it to each machine, keep it private, and give it as --credentials.");
        });
        return command.WithExamples(
            "eit keygen keys",
            "eit run lesion.toml --listen node1:7400 --credentials keys",
            "eit-worker --join node1:7400 --credentials keys");
    }
}
