using System.Collections.Concurrent;
using PuppeteerSharp;

namespace EitCluster.Tests.Reports;

/// <summary>A headless browser that reaches only loopback, and notes what its page asks for or complains of.</summary>
internal sealed class Browser(IBrowser process, IPage page) : IAsyncDisposable
{
    public static string Program { get; } =
        Programs.Find("chromium") ?? Programs.Find("chromium-browser") ?? Programs.Find("google-chrome");

    /// <summary>Every address asked for, but those that hold their own data.</summary>
    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>Console messages, uncaught errors and dialogs.</summary>
    public ConcurrentQueue<string> Complaints { get; } = [];

    public static async Task<Browser> Start()
    {
        IBrowser process = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Program,
            Timeout = 120_000,

            // Chromium's sandbox will not start as root, which is how containers run the tests.
            Args = ["--no-sandbox", "--disable-gpu", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\""],
        });
        IPage page = await process.NewPageAsync();
        var browser = new Browser(process, page);
        page.Request += (_, e) => browser.Note(e.Request.Url);
        page.Console += (_, e) => browser.Complaints.Enqueue(e.Message.Text);
        page.PageError += (_, e) => browser.Complaints.Enqueue(e.Message);
        page.Dialog += (_, e) =>
        {
            browser.Complaints.Enqueue(e.Dialog.Message);
            e.Dialog.Dismiss();
        };
        return browser;
    }

    public async Task Open(string path, int width)
    {
        await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 900 });
        await page.GoToAsync(new Uri(path).AbsoluteUri, timeout: 120_000);
    }

    public Task<T> Evaluate<T>(string expression) => page.EvaluateExpressionAsync<T>(expression);

    /// <summary>A JavaScript expression in <c>e</c>, for each element that the selector finds.</summary>
    public Task<T[]> Select<T>(string selector, string expression) =>
        Evaluate<T[]>($"Promise.all([...document.querySelectorAll('{selector}')].map(async e => {expression}))");

    public ValueTask DisposeAsync() => process.DisposeAsync();

    private void Note(string address)
    {
        if (!address.StartsWith("data:", StringComparison.Ordinal))
            Requests.Enqueue(address);
    }
}
