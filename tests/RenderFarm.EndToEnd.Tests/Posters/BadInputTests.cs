namespace RenderFarm.EndToEnd.Tests.Posters;

public sealed class BadInputTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("--size 0x0", "--size")]
    [InlineData("--size 1000000x1000000 --samples 16 --keep", "disk space")]
    [InlineData("--center NaN", "--center")]
    [InlineData("--threads 0", "--threads")]
    [InlineData("--raduis 1", "Did you mean \"--radius\"")]
    [InlineData("seahorse --raduis=1", "Did you mean \"--radius\"")]
    [InlineData("--iter 5", "Did you mean \"--iterations\"")]
    [InlineData("seahors", "Did you mean \"seahorse\"")]
    [InlineData("missing.toml", "missing.toml")]
    [InlineData("rabbit --c -0.1 + 0.7i", "quotes")]
    public async Task Bad_input_exits_2_and_leaves_the_output_alone(string arguments, string words)
    {
        File.WriteAllText(folder["a.png"], "precious");

        (await Tool.RunAsync(["render", .. arguments.Split(' '), "-o", folder["a.png"]])).Refused(words);

        Assert.Equal("precious", File.ReadAllText(folder["a.png"]));
        Assert.Single(Directory.GetFileSystemEntries(folder.Path));
    }

    [Theory]
    [InlineData("nowhere/a.png", "1", "does not exist")]
    [InlineData("a.pgn", "1", ".png")]
    [InlineData("a.npy", "2", "--samples")]
    [InlineData("", "1", "is a folder")]
    public async Task An_output_that_cannot_be_written_is_refused(string name, string samples, string words) =>
        (await Tool.RunAsync("render", "--samples", samples, "-o", folder[name])).Refused(words);

    [Theory]
    [InlineData("amqp://me:hunter2@127.0.0.1")]
    [InlineData("render amqp://me:hunter2@127.0.0.1")]
    [InlineData("render rabbit --borker amqp://me:hunter2@127.0.0.1")]
    [InlineData("render --borker=amqp://me:hunter2@127.0.0.1")]
    [InlineData("render --size amqp://me:hunter2@127.0.0.1")]
    [InlineData("render -o amqp://me:hunter2@127.0.0.1/a.png")]
    [InlineData("recolor amqp://me:hunter2@127.0.0.1 -o a.png")]
    [InlineData("worker amqp://me:hunter2@127.0.0.1")]
    public async Task A_password_in_the_wrong_place_is_not_repeated(string arguments)
    {
        var outcome = await Tool.RunAsync(arguments.Split(' '));

        outcome.Refused();
        Assert.DoesNotContain("hunter2", outcome.Error + outcome.Output);
    }

    [Fact]
    public async Task A_misspelt_command_gets_a_suggestion() => (await Tool.RunAsync("rendre")).Refused("Did you mean \"render\"");

    [Fact]
    public async Task Help_shows_options_and_examples()
    {
        string help = (await Tool.RunAsync("render", "--help")).Succeeded().Output;

        Assert.Contains("--iterations N|auto", help);
        Assert.Contains("renderfarm render -o mandelbrot.png", help);
    }
}
