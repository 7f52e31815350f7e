namespace RenderFarm.TestSupport;

/// <summary>An empty folder that goes when the test ends. <c>folder["a.png"]</c> is a path inside it.</summary>
public sealed class TempFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("renderfarm-test-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
