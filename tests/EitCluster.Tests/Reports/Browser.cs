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

    /// <summary>
    /// Text that leaves its figure or overlaps other text, in the page's own font and in a much wider one, such as a
    /// machine without Arial falls back on.
    /// </summary>
    public Task<string[]> MisplacedText() => Evaluate<string[]>("""
        ['', 'monospace'].flatMap(font => [...document.querySelectorAll('svg')].flatMap(svg => {
          svg.style.fontFamily = font;
          const frame = svg.getBoundingClientRect(), slack = 0.3 * frame.width / svg.viewBox.baseVal.width;
          const texts = [...svg.querySelectorAll('text')].filter(e => e.textContent).map(e => {
            // A text's box is as high as its line. The letters leave a tenth of that free on each side.
            const box = e.getBoundingClientRect(), upright = e.getAttribute('transform').includes('rotate');
            const x = upright ? box.width / 10 : slack, y = upright ? slack : box.height / 10;
            const sides = { left: box.left + x, right: box.right - x, top: box.top + y, bottom: box.bottom - y };
            return { name: e.textContent, ...sides };
          });
          const leaves = a =>
            a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom;
          const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
          return texts.flatMap((a, i) => [
            ...leaves(a) ? [`${a.name} leaves its figure`] : [],
            ...texts.slice(0, i).filter(b => meet(a, b)).map(b => `${a.name} overlaps ${b.name}`),
          ]);
        }))
        """);

    public ValueTask DisposeAsync() => process.DisposeAsync();

    private void Note(string address)
    {
        if (!address.StartsWith("data:", StringComparison.Ordinal))
            Requests.Enqueue(address);
    }
}
