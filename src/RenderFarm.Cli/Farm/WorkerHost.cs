using System.Runtime.InteropServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RenderFarm.Cli.Shell;

namespace RenderFarm.Cli.Farm;

/// <summary>Runs a <see cref="WorkerService"/> as a hosted process. SIGTERM drains it, and Ctrl-C stops it at once.</summary>
internal static class WorkerHost
{
    /// <param name="stop">The program's own answer to both signals.</param>
    public static async Task<int> RunAsync(WorkerPlan plan, CancellationToken stop)
    {
        using Lifetime lifetime = new();
        using WorkerService service = new(plan, lifetime.Interrupted);

        // The empty builder reads no settings from the current folder, and watches no files.
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Services.AddSingleton<IHostLifetime>(lifetime).AddSingleton<IHostedService>(service);

        // A tile may take an hour. Whoever sent the signal decides how long to wait.
        builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = Timeout.InfiniteTimeSpan);
        await builder.Build().RunAsync(stop);
        await service.ExecuteTask!;
        lifetime.Interrupted.ThrowIfCancellationRequested();
        return Exits.Done;
    }

    /// <summary>Replaces the console lifetime, which would swallow the second signal that ends a long drain.</summary>
    private sealed class Lifetime : IHostLifetime, IDisposable
    {
        private readonly CancellationTokenSource interrupted = new();
        private readonly PosixSignalRegistration registration;

        public Lifetime() => registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => interrupted.CancelAsync());

        public CancellationToken Interrupted => interrupted.Token;

        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public void Dispose()
        {
            registration.Dispose();
            interrupted.Dispose();
        }
    }
}
