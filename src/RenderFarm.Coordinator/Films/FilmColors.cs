using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Pictures;
using RenderFarm.Fractals.Sampling;
using RenderFarm.Fractals.Surveys;
using RenderFarm.Imaging.Shading;
using RenderFarm.Scenes;
using RenderFarm.Scenes.EscapeTime;
using RenderFarm.Scenes.Films;
using RenderFarm.Scenes.Options;

namespace RenderFarm.Coordinator.Films;

/// <summary>
/// Gives a whole film one iteration limit, one colour ramp and one reference orbit, so that a point of the plane looks the same
/// in every frame. They are those that the deepest frame has as a still, and the ramp goes on over the lower levels on the way.
/// </summary>
internal static class FilmColors
{
    private const int OctavesPerSurvey = 2;
    private const int MostSurveys = 64;
    private const int SurveysOfAMovingConstant = 8;

    public static async Task<Flight> SettleAsync(FarmJob job, Flight flight, CancellationToken cancellation)
    {
        double deepest = flight.Octaves < 0 ? 1 : 0;
        Scene still = flight.At(deepest);
        Scene settled = await Surveyor.SettleAsync(job, still, TileUse.Colors, 0, cancellation);
        flight = flight.With(settled.Settings.Items.Where(setting => still.Settings.Find(setting.Option)?.Text != setting.Text))
            .With([Derived(EscapeOptions.DeepestExponent, new FlatMap(still.View, 1).Exponent)]);
        if (!settled.Settings.TryGet(EscapeOptions.FittedRamp, out Ramp? ramp) || !ramp.IsFitted)
        {
            return flight;
        }

        int count = Math.Clamp(
            (int)Math.Ceiling(Math.Abs(flight.Octaves) / OctavesPerSurvey),
                flight.MovesConstant ? SurveysOfAMovingConstant : 0, MostSurveys);
        Survey[] surveys = await Task.WhenAll(Enumerable.Range(1, count).Select(
            number => Surveyor.SurveyAsync(job, flight.At(Math.Abs(deepest - ((double)number / count))), number, cancellation)));
        ramp = ramp.Continued(surveys.Select(survey => survey.Grid));
        Array.ForEach(surveys, survey => survey.Dispose());
        return flight.With([Derived(EscapeOptions.FittedRamp, ramp)]);
    }

    private static Setting Derived<T>(SceneOption<T> option, T value)
        where T : notnull => new(option, value, option.Name);
}
