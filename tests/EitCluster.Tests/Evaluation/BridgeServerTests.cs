using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EitCluster.Coordinator.Evaluations;
using EitCluster.Coordinator.Web;
using EitCluster.Evaluation;
using EitCluster.LinearAlgebra;
using EitCluster.Protocol;
using EitCluster.Solvers;
using EitCluster.Tests.Cluster;
using EitCluster.Tests.Manual;
using EitCluster.Tests.Studies;

namespace EitCluster.Tests.Evaluation;

public sealed class BridgeServerTests : IAsyncLifetime, IDisposable
{
    private const int Threads = 3;
    private const string Forward = "\"name\": \"forward\"";

    private static readonly LentModel Lent = new(StudyText.Read(EvaluateCommandTests.TwoDisks), "study.toml");
    private static readonly ForwardModel Model = Lent.Solver(1 << 20, 1).Model;

    private readonly BridgeServer server = new(Lent, Model, Threads);
    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
    private WebHost host;

    public async Task InitializeAsync() =>
        host = await server.StartAsync(new HostPort("127.0.0.1", 0), new NetworkSettings());

    public async Task DisposeAsync() => await host.DisposeAsync();

    public void Dispose()
    {
        client.Dispose();
        server.Dispose();
    }

    [Fact]
    public async Task It_describes_one_model_in_the_protocols_own_keys()
    {
        Assert.Equal(
            """{"protocolVersion":1.0,"models":["forward"]}""", await client.GetStringAsync(host.Url + "/Info"));
        Assert.Equal(
            """{"support":{"Evaluate":true,"Gradient":true,"ApplyJacobian":true,"ApplyHessian":false}}""",
            (await Post("ModelInfo", Forward)).Body);
        Assert.Equal("""{"inputSizes":[2]}""", (await Post("InputSizes", Forward + ", \"config\": {}")).Body);
        Assert.Equal("""{"outputSizes":[36]}""", (await Post("OutputSizes", Forward)).Body);
    }

    [Fact]
    public async Task Eight_clients_at_once_get_the_bits_of_one_evaluator()
    {
        await Task.WhenAll(Enumerable.Range(1, 8).Select(async c =>
        {
            var evaluator = new Evaluator(Model);
            for (int k = 1; k <= 5; k++)
            {
                (double[] values, Matrix weights) = ([0.7 * c, 1.3 * k], Matrix.Create(6, 6, (i, j) => c * i - j));
                string input = $"{Forward}, \"input\": [[{string.Join(',', values)}]], \"inWrt\": 0, \"outWrt\": 0";
                Assert.Equal(evaluator.Evaluate(values), Numbers((await Output("Evaluate", input))[0]));
                Assert.Equal(
                    evaluator.Gradient(values, weights),
                    Numbers(await Output("Gradient", $"{input}, \"sens\": [{string.Join(',', weights.Values)}]")));
                Assert.Equal(
                    evaluator.Derivative(values, [1, -2]).Values,
                    Numbers(await Output("ApplyJacobian", input + ", \"vec\": [1, -2]")));
            }
        }));

        static double[] Numbers(JsonNode list) => [.. list.AsArray().GetValues<double>()];
    }

    [Theory]
    [InlineData("Evaluate", "\"name\": \"other\"", "ModelNotFound")]
    [InlineData("ApplyHessian", "\"name\": 3", "ModelNotFound")]
    [InlineData("ApplyHessian", Forward, "UnsupportedFeature")]
    [InlineData("Evaluate", Forward, "InvalidInput")]
    [InlineData("Evaluate", Forward + ", \"input\": [[1, 2, 3]]", "InvalidInput")]
    [InlineData("Evaluate", Forward + ", \"input\": [[1, 0]]", "InvalidInput")]
    [InlineData("Evaluate", Forward + ", \"input\": [[1, 1e999]]", "InvalidInput")]
    [InlineData("Evaluate", Forward + ", \"input\": [[1, \"2\"]]", "InvalidInput")]
    [InlineData("Evaluate", Forward + ", \"input\": [[1, NaN]]", "InvalidInput")]
    [InlineData("Evaluate", "\"name\": \"\\ud800\"", "ModelNotFound")]
    [InlineData("ApplyJacobian", Forward + ", \"input\": [[1, 2]], \"inWrt\": 1, \"outWrt\": 0, \"vec\": [1, 1]",
        "InvalidInput")]
    [InlineData(
        "Gradient", Forward + ", \"input\": [[1, 2]], \"inWrt\": 0, \"outWrt\": 0, \"sens\": [1]", "InvalidInput")]
    public async Task A_faulty_request_gets_the_protocols_error(string route, string members, string type)
    {
        (HttpStatusCode status, string body) = await Post(route, members);

        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Matches($$$"""^\{"error":\{"type":"{{{type}}}","message":"[^"]+"\}\}$""", body);
    }

    [Fact]
    public async Task Past_either_limit_a_request_is_refused_without_waiting_for_its_body()
    {
        using (TcpClient large = await Begin(server.MostRequestBytes + 1))
            Assert.StartsWith("HTTP/1.1 413", await new StreamReader(large.GetStream()).ReadLineAsync());

        TcpClient[] waiting =
            await Task.WhenAll(Enumerable.Range(0, Threads + BridgeServer.MostWaiting + 1).Select(_ => Begin(10)));
        Task<string> first =
            await Task.WhenAny(waiting.Select(one => new StreamReader(one.GetStream()).ReadLineAsync()));
        Array.ForEach(waiting, one => one.Dispose());
        Assert.StartsWith("HTTP/1.1 503", await first);

        async Task<TcpClient> Begin(long length)
        {
            var connection = new TcpClient();
            await connection.ConnectAsync(IPAddress.Loopback, new Uri(host.Url).Port);
            await connection.GetStream().WriteAsync(
                Encoding.ASCII.GetBytes($"POST /Evaluate HTTP/1.1\r\nHost: x\r\nContent-Length: {length}\r\n\r\n"));
            return connection;
        }
    }

    [Fact]
    public async Task Beyond_loopback_it_refuses_to_start_unless_told_that_this_is_meant()
    {
        using var serve = Command.Eit("serve", "absent.toml", "--listen", "0.0.0.0:0");
        Assert.Contains("--insecure", (await serve.ExitsWith(ExitCode.BadInput)).Errors);
    }

    [NumPyFact]
    public async Task The_manuals_example_recovers_two_conductivities_and_a_signal_ends_the_server()
    {
        using var folder = new ScratchFolder();
        CodeBlock[] page = [.. CodeBlock.Of("docs/evaluate.md")];
        string study = folder.Write("pair.toml", page.Single(block => block.FileName == "pair.toml").Text);
        using var serve = Command.Eit("serve", study, "--listen", "127.0.0.1:0");
        await serve.Until(() => serve.Output.Contains("Ctrl-C"), "serving");
        string script = page.Single(block => block.FileName == "recover.py").Text
            .Replace("http://127.0.0.1:4242", Regex.Match(serve.Output, @"http://\S+").Value);

        using var python = new Command(NumPyFactAttribute.Python, ["-c", script]);
        double[] found = [.. (await python.ExitsWith(0)).Output.Split(' ').Select(double.Parse)];

        Assert.Equal(3.0, found[0], 0.06);
        Assert.Equal(0.4, found[1], 0.008);
        if (OperatingSystem.IsWindows())
            return;
        await serve.Signal("TERM");
        await serve.ExitsWith(ExitCode.Done);
    }

    private async Task<JsonNode> Output(string route, string members) =>
        JsonNode.Parse((await Post(route, members)).Body).AsObject().Single(member => member.Key == "output").Value;

    private async Task<(HttpStatusCode Status, string Body)> Post(string route, string members)
    {
        using var content = new ByteArrayContent(Encoding.UTF8.GetBytes($"{{{members}}}"));
        using HttpResponseMessage answer = await client.PostAsync(host.Url + route, content);
        return (answer.StatusCode, await answer.Content.ReadAsStringAsync());
    }
}
