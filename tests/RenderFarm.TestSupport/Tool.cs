namespace RenderFarm.TestSupport;

/// <summary>The <c>renderfarm</c> program, which is built beside each test project that references it.</summary>
public static class Tool
{
    public static string Path { get; } =
        System.IO.Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "renderfarm.exe" : "renderfarm");

    public static Task<Outcome> RunAsync(params string[] arguments) => ChildProcess.RunAsync(Path, arguments);

    public static ChildProcess Start(params string[] arguments) => new(Path, arguments);
}
