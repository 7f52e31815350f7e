using RenderFarm.Imaging.Shading;
using RenderFarm.Imaging.Zooms;
using RenderFarm.Scenes.EscapeTime;
using RenderFarm.Scenes.Options;
using RenderFarm.Scenes.Subjects;

namespace RenderFarm.Scenes.Films;

/// <summary>Decides between the exact method and the strip, from the whole film and never from a batch.</summary>
internal static class MethodChoice
{
    // Enough for frames of 9600x5400, whose strip takes about 3 GB.
    private const int MostColumns = 30_720;

    // A strip's samples are shaded twice and then resampled, so it has to save more than a few.
    private const double Overhead = 1.25;

    /// <summary>The film's strip, or null if every frame is to be computed.</summary>
    /// <exception cref="InputException">A strip was asked for and cannot serve.</exception>
    public static StripPlan? Choose(Settings settings, Flight flight, Timing timing, Action<string>? notice)
    {
        FilmMethod method = settings.Get(FilmOptions.Method, FilmMethod.Auto);
        if (method == FilmMethod.Strip)
        {
            if (Obstacle(flight) is { } obstacle)
            {
                throw settings.Refuse(FilmOptions.Method, $"a strip cannot {obstacle}. Use --method exact.");
            }

            if (Difference(flight) is { } difference)
            {
                notice?.Invoke($"With --method strip, {difference}.");
            }

            return new StripPlan(flight);
        }

        if (method == FilmMethod.Exact || (Obstacle(flight) ?? Difference(flight)) is not null)
        {
            return null;
        }

        StripPlan strip = new(flight);
        return Overhead * strip.PixelsOf(0, strip.Bands - 1) < timing.Frames * flight.End.Pixels ? strip : null;
    }

    private static string? Obstacle(Flight flight)
    {
        Family family = Families.Of(flight.End.Settings);
        return !family.Options.Contains(EscapeOptions.Iterations) ? $"draw {family.Name}, which is not computed point by point"
            : flight.MovesConstant ? "follow --to-c, since each frame then shows another set"
            : flight.End.Settings.Has(EscapeOptions.Orbit) ? "draw --orbit, whose lines have the same width in every frame"
            : flight.Octaves < 0 ? "zoom out, and --from-radius is below the scene's radius"
            : !flight.HasSquarePixels ? "give pixels that are not square"
            : new StripShape(flight.End.View.Width, flight.End.View.Height).Columns > MostColumns ? "serve frames this large"
            : !Resolves(flight) ? "go quite as deep as a frame can in plain doubles"
            : null;
    }

    /// <summary>Whether the widest bands pass the checks of a fractal that has a limit to its depth.</summary>
    private static bool Resolves(Flight flight)
    {
        StripPlan strip = new(flight);
        try
        {
            strip.SceneOf(0, flight.End);
            strip.SceneOf(strip.BandOf((int)strip.RimAt(0)), flight.End);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>How a strip would change the look, where a sample's colour depends on the frame that shows it.</summary>
    private static string? Difference(Flight flight) =>
        flight.End.Look.Coloring == Coloring.Distance ? "the glow of --coloring distance narrows towards the frame's centre"
        : flight.End.Look.Relief > 0 && flight.Spin != 0 ? "the light of the relief turns with the picture"
        : null;
}
