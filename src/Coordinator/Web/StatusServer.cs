using EitCluster.Coordinator.Results;
using EitCluster.Protocol;
using Microsoft.AspNetCore.Http;
using Serilog;

namespace EitCluster.Coordinator.Web;

/// <summary><c>--status</c>. It only reads what the run has published, so no request can hold the run up.</summary>
internal static class StatusServer
{
    private const int MostConnections = 256;

    public static async Task<IAsyncDisposable> StartAsync(
        HostPort address, NetworkSettings network, Func<RunStatus> status)
    {
        WebHost host = await WebHost.StartAsync(
            "--status",
            address,
            network,
            context => AnswerAsync(context.Request, context.Response, status),
            limits => (limits.MaxConcurrentConnections, limits.MaxRequestBodySize) = (MostConnections, 0));
        Log.Information("The run's status is at {Url}", host.Url);
        return host;
    }

    private static Task AnswerAsync(HttpRequest request, HttpResponse response, Func<RunStatus> status)
    {
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.ContentSecurityPolicy = StatusPage.Policy;
        if (!HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method))
        {
            (response.StatusCode, response.Headers.Allow) = (StatusCodes.Status405MethodNotAllowed, "GET, HEAD");
            return Send("text/plain", "The status can only be read.\n");
        }

        switch (request.Path.Value)
        {
            case "/":
                return Send("text/html", StatusPage.Of(status()).ToString());
            case "/status.json":
                return Send("application/json", JsonFile.Text(status().ToJson()));
            case "/metrics":
                response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
                return StatusMetrics.WriteAsync(status(), response.Body);
            default:
                response.StatusCode = StatusCodes.Status404NotFound;
                return Send("text/plain", "There are only /, /status.json and /metrics.\n");
        }

        Task Send(string type, string text)
        {
            response.ContentType = $"{type}; charset=utf-8";
            return response.WriteAsync(text);
        }
    }
}
