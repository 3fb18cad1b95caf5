using System.Buffers;
using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Text.Json;
using EitCluster.Coordinator.Web;
using EitCluster.Evaluation;
using EitCluster.LinearAlgebra;
using EitCluster.Protocol;
using EitCluster.Solvers;
using Microsoft.AspNetCore.Http;

namespace EitCluster.Coordinator.Evaluations;

/// <summary>
/// The UM-Bridge protocol, version 1.0, for one model: a row of variables in, and L out. An answer depends on its
/// request alone, whichever thread computes it.
/// </summary>
internal sealed class BridgeServer(LentModel lent, ForwardModel model, int threads) : IDisposable
{
    public const string ModelName = "forward";

    /// <summary>Requests that may wait for a thread. One more is refused at once.</summary>
    public const int MostWaiting = 256;

    private const int MostConnections = 4096;

    private static readonly string[] Posts =
        ["ModelInfo", "InputSizes", "OutputSizes", "Evaluate", "Gradient", "ApplyJacobian", "ApplyHessian"];

    private readonly SemaphoreSlim free = new(threads);
    private readonly ConcurrentStack<Evaluator> idle = [];
    private int admitted;

    /// <summary>Room for a gradient's weights however they are indented.</summary>
    public long MostRequestBytes => (1 << 20) + 64L * (Outputs + 2 * Inputs);

    private int Inputs => lent.Variables.Count;

    private int Outputs => model.Currents * model.Currents;

    public Task<WebHost> StartAsync(HostPort address, NetworkSettings network)
    {
        // Requests are computed on the pool, which must still have threads left to accept and to refuse.
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, threads + Environment.ProcessorCount), completions);
        return WebHost.StartAsync("--listen", address, network, AnswerAsync, limits =>
            (limits.MaxRequestBodySize, limits.MaxConcurrentConnections) = (MostRequestBytes, MostConnections));
    }

    public void Dispose() => free.Dispose();

    private static Action<Utf8JsonWriter> Member(string name, string value) => json =>
    {
        json.WritePropertyName(name);
        json.WriteRawValue(value);
    };

    private static Action<Utf8JsonWriter> Output(double[] numbers, bool nested) =>
        !TensorPrimitives.IsFiniteAll<double>(numbers)
        ? throw BridgeException.Invalid("The result overflows. Scale the request's numbers down.")
        : json =>
        {
            json.WriteStartArray("output");
            if (nested)
                json.WriteStartArray();
            foreach (double number in numbers)
                json.WriteNumberValue(number);
            if (nested)
                json.WriteEndArray();
            json.WriteEndArray();
        };

    private async Task AnswerAsync(HttpContext context)
    {
        Action<Utf8JsonWriter> members;
        try
        {
            members = await RouteAsync(context.Request);
        }
        catch (BridgeException refusal)
        {
            context.Response.StatusCode = refusal.Status;
            if (refusal.Status == StatusCodes.Status503ServiceUnavailable)
                context.Response.Headers.RetryAfter = "1";
            members = json =>
            {
                json.WriteStartObject("error");
                json.WriteString("type", refusal.Type);
                json.WriteString("message", refusal.Message);
                json.WriteEndObject();
            };
        }

        var body = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(body))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }

        (context.Response.ContentType, context.Response.ContentLength) = ("application/json", body.WrittenCount);
        await context.Response.Body.WriteAsync(body.WrittenMemory, context.RequestAborted);
    }

    private async Task<Action<Utf8JsonWriter>> RouteAsync(HttpRequest request)
    {
        // A client whose URL ends in a slash asks for //Info.
        string route = request.Path.Value!.Trim('/');
        if (route is "Info" or "")
            return Member("protocolVersion", "1.0") + Member("models", $"[\"{ModelName}\"]");
        if (!Posts.Contains(route))
            throw new BridgeException("UnsupportedFeature", "UM-Bridge 1.0 has no such request. Start at /Info.", 404);
        try
        {
            if (Interlocked.Increment(ref admitted) > threads + MostWaiting)
                throw new BridgeException(
                    "Busy", $"The limit of {MostWaiting} waiting requests is reached. Try again.", 503);
            using JsonDocument body = await ReadAsync(request);
            return await ReplyAsync(route, new BridgeRequest(body.RootElement), request.HttpContext.RequestAborted);
        }
        finally
        {
            Interlocked.Decrement(ref admitted);
        }
    }

    private async Task<JsonDocument> ReadAsync(HttpRequest request)
    {
        try
        {
            return await JsonDocument.ParseAsync(request.Body, default, request.HttpContext.RequestAborted);
        }
        catch (JsonException fault)
        {
            throw BridgeException.Invalid(
                $"The request's body is not JSON, which has no NaN or Infinity: {fault.Message}");
        }
        catch (BadHttpRequestException fault) when (fault.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw BridgeException.Invalid(
                $"The request is past the limit of {MostRequestBytes:N0} bytes.", fault.StatusCode);
        }
    }

    private async Task<Action<Utf8JsonWriter>> ReplyAsync(
        string route, BridgeRequest request, CancellationToken aborted)
    {
        if (!request.Names(ModelName))
            throw new BridgeException("ModelNotFound", $"name must be \"{ModelName}\", the only model here.");
        return route switch
        {
            "ModelInfo" =>
                Member("support", """{"Evaluate":true,"Gradient":true,"ApplyJacobian":true,"ApplyHessian":false}"""),
            "InputSizes" => Member("inputSizes", $"[{Inputs}]"),
            "OutputSizes" => Member("outputSizes", $"[{Outputs}]"),
            "ApplyHessian" => throw new BridgeException("UnsupportedFeature", "The model has no Hessian."),
            _ => Output(await ComputeAsync(Computation(route, request), aborted), nested: route == "Evaluate"),
        };
    }

    private Func<Evaluator, double[]> Computation(string route, BridgeRequest request)
    {
        double[] values = request.Input(Inputs);
        if (lent.Variables.FindFault(values, new double[lent.Variables.Cells], lent.Study) is { } fault)
            throw BridgeException.Invalid($"input[0]: {fault}.");
        switch (route)
        {
            case "Gradient":
                var weights = new Matrix(model.Currents, model.Currents, request.Operand("sens", Outputs));
                return evaluator => evaluator.Gradient(values, weights);
            case "ApplyJacobian":
                double[] direction = request.Operand("vec", Inputs);
                return evaluator => evaluator.Derivative(values, direction).Values;
            default:
                return evaluator => evaluator.Evaluate(values);
        }
    }

    private async Task<double[]> ComputeAsync(Func<Evaluator, double[]> computation, CancellationToken aborted)
    {
        await free.WaitAsync(aborted);
        Evaluator evaluator = idle.TryPop(out Evaluator? used) ? used : new Evaluator(model);
        try
        {
            return computation(evaluator);
        }
        catch (NotPositiveDefiniteException fault)
        {
            throw BridgeException.Invalid(fault.Message);
        }
        finally
        {
            idle.Push(evaluator);
            free.Release();
        }
    }
}
