using System.CommandLine;
using RenderFarm.Cli.Jobs;
using RenderFarm.Cli.Shell;
using RenderFarm.Coordinator.Posters;
using RenderFarm.Coordinator.Productions;
using RenderFarm.Scenes;
using RenderFarm.Scenes.Options;

namespace RenderFarm.Cli.Posters;

/// <summary><c>renderfarm render</c>.</summary>
internal static class RenderCommand
{
    public static Command Create()
    {
        Option<string> output = CommonOptions.Output("The picture: " + string.Join(' ', PosterFile.Extensions));
        Option<bool> keep = new("--keep") { Description = "Keep FILE.rfjob, for recolor" };
        ToolCommand command = new(
            "render",
            "Render one picture.",
            "render -o mandelbrot.png",
            "render seahorse --size 3840x2160 --samples 2 -o seahorse.png",
            "render --fractal julia --c -0.8+0.156i --iterations 500 -o julia.png",
            "render --min -2-1.5i --max 1+1.5i --size 1000 --iterations 100 -o numbers.npy",
            "render --size 32768x32768 --broker amqp://farm.example -o poster.png")
        {
            output,
            keep,
        };
        JobArguments job = new(command);
        SceneArguments scene = new(command, option => option.Topic != Topic.Film);
        command.SetAction((parsed, cancellation) =>
        {
            Settings settings = scene.Read(parsed).Where(option => option.Topic != Topic.Film);
            Scene picture = Scene.From(settings, Terminal.Say);
            string path = parsed.GetValue(output) ?? throw new InputException("-o: name the picture, as in -o picture.png.");
            OutputPlace.CheckFile(path);
            Handling handling = JobArguments.HandlingOf(settings, parsed.GetValue(keep));
            return job.RunAsync(parsed, new Poster(picture, path, handling), handling, cancellation);
        });
        return command;
    }
}
