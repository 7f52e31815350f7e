using System.Reflection;
using System.Xml.Linq;

namespace RenderFarm.EndToEnd.Tests.Project;

public class ArchitectureTests
{
    // A project may refer only to those of a lower rank. Worker and Coordinator share one, so neither knows the other.
    private static readonly Dictionary<string, int> Ranks = new()
    {
        ["RenderFarm.Fractals"] = 0,
        ["RenderFarm.Imaging"] = 1,
        ["RenderFarm.Scenes"] = 2,
        ["RenderFarm.Messaging"] = 3,
        ["RenderFarm.Worker"] = 4,
        ["RenderFarm.Coordinator"] = 4,
        ["RenderFarm.Server"] = 5,
        ["RenderFarm.Cli"] = 6,
    };

    [Fact]
    public void References_point_one_way()
    {
        string[] projects = [.. Directory.GetDirectories(Repository.PathOf("src")).Select(Path.GetFileName)];
        Assert.Equal(Ranks.Keys.Order(), projects.Order());
        foreach (string project in projects)
        {
            Assert.All(
                Includes(project, "ProjectReference").Select(Path.GetFileNameWithoutExtension),
                other => Assert.True(Ranks[other] < Ranks[project], $"{project} refers to {other}."));
        }
    }

    [Fact]
    public void The_mathematics_needs_no_package() =>
        Assert.Equal(["Microsoft.CodeAnalysis.PublicApiAnalyzers"], Includes("RenderFarm.Fractals", "PackageReference"));

    [Theory]
    [InlineData("RenderFarm.Scenes")]
    [InlineData("RenderFarm.Messaging")]
    [InlineData("RenderFarm.Worker")]
    [InlineData("RenderFarm.Coordinator")]
    [InlineData("RenderFarm.Server")]
    [InlineData("renderfarm")]
    public void Only_the_libraries_have_public_types(string assembly) => Assert.Empty(Assembly.Load(assembly).GetExportedTypes());

    [Fact]
    public async Task A_local_render_loads_no_broker_or_web_code()
    {
        Needs.That(OperatingSystem.IsLinux(), "The test reads /proc.");
        using var folder = new TempFolder();
        using var child = Tool.Start("render", "seahorse", "--size", "16000x9000", "--threads", "1", "-o", folder["a.png"]);
        await child.UntilAsync(() => File.Exists(folder["a.png.rfjob"]));

        string loaded = File.ReadAllText($"/proc/{child.Id}/maps");
        Assert.Contains("RenderFarm.Worker.dll", loaded);
        Assert.All(
            ["MassTransit", "RabbitMQ.Client", "Microsoft.AspNetCore", "Microsoft.Extensions", "System.Net.Http", "RenderFarm.Server.dll", "ImageSharp"],
            name => Assert.DoesNotContain(name, loaded));
    }

    private static IEnumerable<string> Includes(string project, string item) =>
        XDocument.Load(Repository.PathOf($"src/{project}/{project}.csproj")).Descendants(item)
            .Select(element => element.Attribute("Include").Value.Replace('\\', '/'));
}
