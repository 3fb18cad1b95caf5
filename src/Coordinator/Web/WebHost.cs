using System.Net;
using System.Net.Sockets;
using EitCluster.Protocol;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace EitCluster.Coordinator.Web;

/// <summary>
/// Kestrel at one address, with no configuration files, logging or signal handlers of its own. On loopback it speaks
/// plain HTTP. Elsewhere it needs <c>--insecure</c>, or credentials, which every client must then show too.
/// </summary>
internal sealed class WebHost : IAsyncDisposable
{
    private readonly WebApplication application;

    private WebHost(WebApplication application, string url) => (this.application, Url) = (application, url);

    /// <summary>With the port that was chosen, if that was left open.</summary>
    public string Url { get; }

    /// <param name="flag">The option that gave the address, for messages.</param>
    /// <param name="limit">Changes Kestrel's limits on requests.</param>
    /// <exception cref="InputException">The address is not this machine's, or may not be used in the clear.</exception>
    /// <exception cref="RunFailedException">The port is in use.</exception>
    public static async Task<WebHost> StartAsync(
        string flag,
        HostPort address,
        NetworkSettings network,
        RequestDelegate answer,
        Action<KestrelServerLimits>? limit = null)
    {
        IPEndPoint local = network.Claim(flag, address);
        Credentials? credentials = IPAddress.IsLoopback(local.Address) ? null : network.Credentials;
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            limit?.Invoke(kestrel.Limits);
            kestrel.Listen(local, port => Secure(port, credentials));
        });
        WebApplication application = builder.Build();
        application.Run(answer);
        try
        {
            await application.StartAsync();
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            await application.DisposeAsync();
            throw new RunFailedException($"{flag} {address}: {fault.GetBaseException().Message}.", fault);
        }

        var bound = new Uri(application.Urls.Single());
        return new WebHost(application, $"{bound.Scheme}://{address with { Port = bound.Port }}/");
    }

    /// <summary>Requests that have begun get a moment to end.</summary>
    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await application.StopAsync(patience.Token);
        await application.DisposeAsync();
    }

    private static void Secure(ListenOptions port, Credentials? credentials)
    {
        if (credentials is null)
            return;
        port.UseHttps(new HttpsConnectionAdapterOptions
        {
            ServerCertificate = credentials.Node,
            ClientCertificateMode = ClientCertificateMode.RequireCertificate,
            ClientCertificateValidation = (certificate, _, _) => credentials.Admits(certificate),
        });
    }

    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
