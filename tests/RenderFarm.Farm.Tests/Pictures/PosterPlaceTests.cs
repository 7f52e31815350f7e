using RenderFarm.Coordinator.Posters;
using RenderFarm.Coordinator.Productions;
using RenderFarm.Scenes;

namespace RenderFarm.Farm.Tests.Pictures;

public sealed class PosterPlaceTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("a.html")]
    [InlineData("a.html/notes.txt")]
    [InlineData("a_files")]
    [InlineData("a_files/style.css")]
    [InlineData("a_files/7")]
    [InlineData("a_files/2024/beach.jpg")]
    public void A_pyramid_that_would_replace_other_files_is_bad_input(string theirs)
    {
        Write(theirs, "theirs");

        Assert.Contains("would be replaced", Assert.Throws<InputException>(() => PosterOf("{}", "a.dzi")).Message);
    }

    [Fact]
    public void A_pyramid_may_replace_a_pyramid()
    {
        Write("a.html", "<script>showPyramid()</script>");
        Write("a_files/10/3_2.jpeg", "");
        Write("a_files/10/.DS_Store", "");
        Write("a_files/vips-properties.xml", "");

        Assert.Null(Record.Exception(() => PosterOf("{}", "a.dzi")));
    }

    private Poster PosterOf(string scene, string name) => new(Scene.FromJson(scene), folder[name], new Handling(1));

    private void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder[name]));
        File.WriteAllText(folder[name], text);
    }
}
