using System.CommandLine;
using EitCluster.Coordinator.Commands;
using EitCluster.Protocol;

namespace EitCluster.Tests.Commands;

public class ClusterFlagsTests
{
    [Theory]
    [InlineData("Node1:7400", "node1", 7400)]
    [InlineData("127.0.0.1:0", "127.0.0.1", 0)]
    [InlineData("[::1]:65535", "[::1]", 65535)]
    [InlineData("project_coordinator_1:7400", "project_coordinator_1", 7400)]
    public void An_address_is_a_host_and_a_port(string text, string host, int port) =>
        Assert.Equal(new HostPort(host, port), Read($"--listen {text}").Network.Listen);

    [Theory]
    [InlineData("--listen 7400", "is not HOST:PORT")]
    [InlineData("--listen localhost", "is not HOST:PORT")]
    [InlineData("--listen localhost:65536", "is not HOST:PORT")]
    [InlineData("--listen ::1:7400", "is not HOST:PORT")]
    [InlineData("--listen tcp://localhost:7400", "is not HOST:PORT")]
    [InlineData("--threads -1", "--threads must be")]
    [InlineData("--threads 0", "Add --listen")]
    [InlineData("--min-workers 2", "Add --listen")]
    [InlineData("--listen localhost:1 --min-workers -2", "--min-workers must be")]
    [InlineData("--listen localhost:1 --min-workers 4097", "from 0 to 4096")]
    [InlineData("--status 8080", "is not HOST:PORT")]
    [InlineData("--status localhost:1 --listen localhost:1", "another port")]
    [InlineData("--status localhost:1 --threads 0", "Add --listen")]
    [InlineData("--listen localhost:1 --insecure --credentials keys", "contradict")]
    [InlineData("--listen localhost:1 --advertise 0.0.0.0:1", "other machines can dial")]
    [InlineData("--listen localhost:1 --credentials no-such-folder", "eit keygen")]
    public void Options_that_cannot_work_are_bad_input(string arguments, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(arguments)).Message);

    [Theory]
    [InlineData("0.0.0.0:0")]
    [InlineData("[::]:0")]
    public void Listening_beyond_loopback_in_the_clear_is_refused(string address)
    {
        var refusal = Assert.Throws<InputException>(() => Read($"--listen {address}").Network.Bind());

        Assert.Matches("--credentials.*--insecure", refusal.Message);
    }

    private static ClusterOptions Read(string arguments)
    {
        var (command, flags) = (new RootCommand(), new ClusterFlags());
        flags.AddTo(command);
        return flags.Read(command.Parse(arguments));
    }
}
