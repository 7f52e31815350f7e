using System.Net.Http.Json;
using System.Text.Json;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Mathematics.OutlierDetection;
using RenderFarm.TestSupport;

namespace RenderFarm.Benchmarks;

/// <summary>
/// Single requests to a real server on loopback, which has 1,000 jobs queued and a poster running on every core.
/// </summary>
[Config(typeof(SingleRequests))]
public class ServiceBenchmarks : IDisposable
{
    private const int Queued = 1000;

    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 });
    private TempFolder folder;
    private ChildProcess server;
    private string poster;

    [GlobalSetup]
    public async Task StartAsync()
    {
        folder = new TempFolder();
        server = Tool.Start("serve", "--data", folder.Path, "--urls", "http://127.0.0.1:0");
        await server.UntilSaidAsync("\"Url\":\"");
        http.BaseAddress = new Uri(server.Error.Split("\"Url\":\"")[1].Split('"')[0]);
        poster = await SubmitAsync(new { preset = "seahorse", size = "32768x32768", samples = 2, priority = 1 });
        var hands = new ParallelOptions { MaxDegreeOfParallelism = 16 };
        await Parallel.ForAsync(0, Queued, hands, async (_, _) => await SubmitAsync(new { preset = "rabbit" }));
    }

    [Benchmark]
    public Task<byte[]> JobStatus() => http.GetByteArrayAsync("/api/jobs/" + poster);

    [Benchmark]
    public Task<byte[]> AllJobs() => http.GetByteArrayAsync("/api/jobs");

    /// <summary>What the explorer does when it opens in a full HD window, up to its coarse picture.</summary>
    [Benchmark]
    public async Task<string> FirstPicture()
    {
        var scene = new { fractal = "mandelbrot", size = "1604x1026" };
        (await http.PostAsJsonAsync("/api/scenes/check", scene)).EnsureSuccessStatusCode();
        using var request = new HttpRequestMessage(HttpMethod.Post, "/api/views") { Content = JsonContent.Create(scene) };
        using HttpResponseMessage answer = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        using var lines = new StreamReader(await answer.EnsureSuccessStatusCode().Content.ReadAsStreamAsync());
        return await lines.ReadLineAsync();
    }

    [GlobalCleanup]
    public async Task StopAsync()
    {
        int waiting = (await http.GetFromJsonAsync<JsonElement>("/api/jobs?state=queued")).GetArrayLength();
        Dispose();
        if (waiting != Queued)
        {
            throw new InvalidOperationException("The poster ended during the measurement. Make it larger.");
        }
    }

    public void Dispose()
    {
        GC.SuppressFinalize(this);
        http.Dispose();
        Interlocked.Exchange(ref server, null)?.Dispose();
        Interlocked.Exchange(ref folder, null)?.Dispose();
    }

    private async Task<string> SubmitAsync(object job)
    {
        using HttpResponseMessage answer = await http.PostAsJsonAsync("/api/jobs", job);
        return (await answer.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>()).GetProperty("id").GetString();
    }

    private sealed class SingleRequests : ManualConfig
    {
        public SingleRequests()
        {
            AddJob(Job.Default.WithStrategy(RunStrategy.Monitoring).WithWarmupCount(0).WithIterationCount(300)
                .WithOutlierMode(OutlierMode.DontRemove).WithGcForce(false).WithToolchain(InProcessEmitToolchain.Instance));
            AddColumn(StatisticColumn.Median, new Percentile99(), StatisticColumn.Max);
        }
    }

    private sealed class Percentile99 : IColumn
    {
        public string Id => ColumnName;

        public string ColumnName => "P99";

        public string Legend => "The 99th percentile";

        public bool AlwaysShow => true;

        public bool IsNumeric => true;

        public int PriorityInCategory => 0;

        public ColumnCategory Category => ColumnCategory.Statistics;

        public UnitType UnitType => UnitType.Dimensionless;

        public string GetValue(Summary summary, BenchmarkCase benchmarkCase) =>
            $"{summary[benchmarkCase]?.ResultStatistics?.Percentiles.Percentile(99) / 1e6:F1} ms";

        public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) =>
            GetValue(summary, benchmarkCase);

        public bool IsAvailable(Summary summary) => true;

        public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;
    }
}
