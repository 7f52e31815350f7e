namespace RenderFarm.EndToEnd.Tests.Resuming;

/// <summary>The fixtures were written by the release that brought in their format. Never write them again.</summary>
public class StoredFormatTests
{
    [Fact]
    public async Task A_job_file_of_format_1_gives_its_picture_with_no_computing()
    {
        using var folder = new TempFolder();
        File.Copy(Repository.PathOf("tests/RenderFarm.EndToEnd.Tests/Resuming/Fixtures/format-1.rfjob"), folder["old.npy.rfjob"]);
        string[] render =
            ["render", "--center", "-0.75+0.1i", "--radius", "0.1", "--size", "32x16", "--iterations", "300", "--json"];

        var summary = (await Tool.RunAsync([.. render, "-o", folder["old.npy"]])).Json;
        (await Tool.RunAsync([.. render, "-o", folder["new.npy"]])).Succeeded();

        Assert.Equal(2, summary.GetProperty("tilesResumed").GetInt32());
        Assert.Empty(summary.GetProperty("workers").EnumerateObject());
        Assert.Equal(File.ReadAllBytes(folder["new.npy"]), File.ReadAllBytes(folder["old.npy"]));
    }
}
