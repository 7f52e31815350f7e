using Xunit;

namespace RenderFarm.TestSupport;

/// <summary>What a test needs from the machine. A lack skips the test on a desk and fails it in CI.</summary>
public static class Needs
{
    public static void That(bool present, string lack)
    {
        if (present)
        {
            return;
        }

        Assert.False(Environment.GetEnvironmentVariable("CI") is "true" or "1", lack);
        Assert.Skip(lack);
    }

    /// <summary>The full path of an installed program.</summary>
    public static string Program(string name)
    {
        string file = OperatingSystem.IsWindows() ? name + ".exe" : name;
        string? found = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, file))
            .FirstOrDefault(File.Exists);
        That(found is not null, $"{name} is not on the PATH.");
        return found!;
    }
}
