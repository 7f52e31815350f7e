using RenderFarm.Cli.Shell;
using Spectre.Console;

namespace RenderFarm.Cli.Jobs;

/// <summary>The bar that a terminal gets.</summary>
internal static class ProgressBar
{
    /// <summary>Draws until <paramref name="ended"/> is set. False, at once, if the terminal cannot redraw a line.</summary>
    public static bool TryShow(Func<(double Fraction, string Text)> read, ManualResetEventSlim ended)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
        });
        if (!console.Profile.Capabilities.Ansi)
        {
            return false;
        }

        console.Progress().AutoRefresh(false).AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .Start(context =>
            {
                ProgressTask task = context.AddTask("starting", maxValue: 1);
                Terminal.Above = line => console.WriteLine(line);
                do
                {
                    (task.Value, string text) = read();
                    task.Description = Markup.Escape(text);
                    context.Refresh();
                }
                while (!ended.Wait(200));
                Terminal.Above = null;
            });
        return true;
    }
}
