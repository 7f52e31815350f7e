using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Xunit;

namespace RenderFarm.TestSupport;

/// <summary>A real process with its output collected. It is killed, if still running, when disposed.</summary>
public sealed class ChildProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder error = new();

    public ChildProcess(string program, IEnumerable<string> arguments, params (string Name, string? Value)[] environment)
        : this(new ProcessStartInfo(program, arguments), environment)
    {
    }

    public ChildProcess(ProcessStartInfo start, params (string Name, string? Value)[] environment)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;

        // The settings of whoever runs the tests must not point the program at their own farm.
        foreach (string name in start.Environment.Keys.Where(key => key.StartsWith("RENDERFARM_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        process = new Process { StartInfo = start };
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(error, line.Data);
        InheritedSignals.HeedInterrupt();
        process.Start();
        process.StandardInput.Close();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public string Output => Text(output);

    public string Error => Text(error);

    public static async Task<Outcome> RunAsync(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments);
        return await child.ExitAsync();
    }

    public async Task<Outcome> ExitAsync()
    {
        Task exit = process.WaitForExitAsync();
        Assert.True(await Task.WhenAny(exit, Task.Delay(Patience)) == exit, $"The process did not end.\n{Error}");
        return new Outcome(process.ExitCode, Output, Error);
    }

    /// <summary>Waits until <paramref name="condition"/> holds, and fails if the process ends first.</summary>
    public async Task UntilAsync(Func<bool> condition)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            if (process.HasExited)
            {
                await process.WaitForExitAsync();
                Assert.True(condition(), $"The process ended first, with code {process.ExitCode}.\n{Error}");
                return;
            }

            Assert.True(clock.Elapsed < Patience, $"The wait ran out.\n{Error}");
            await Task.Delay(20);
        }
    }

    public Task UntilSaidAsync(string text) => UntilAsync(() => (Error + Output).Contains(text, StringComparison.Ordinal));

    /// <summary>Sends a POSIX signal by its name, such as INT, TERM or STOP.</summary>
    public async Task SignalAsync(string signal) =>
        (await RunAsync(Needs.Program("kill"), "-" + signal, Id.ToString())).Succeeded();

    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Text(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}

public sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Succeeded().Output);

    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}.\n{Error}");
        return this;
    }

    /// <summary>Checks for bad input's exit code, and for a message with these words and no stack trace.</summary>
    public void Refused(params string[] words)
    {
        Assert.True(ExitCode == 2, $"Exit code {ExitCode}.\n{Error}");
        Assert.DoesNotContain("   at ", Error);
        Assert.All(words, word => Assert.Contains(word, Error));
    }
}
