using RenderFarm.Scenes.EscapeTime;
using RenderFarm.Scenes.Files;
using RenderFarm.Scenes.Options;
using RenderFarm.Scenes.Views;

namespace RenderFarm.Scenes.Importers;

/// <summary>Kalles Fraktaler's <c>.kfr</c>: lines of "Key: value".</summary>
internal static class KallesLocation
{
    private static readonly string[] Known = ["Re", "Im", "Zoom", "Iterations", "Power", "FractalType"];

    public static Fields FieldsOf(Document file) => new(file.Lines.Where(line => line.Text[0] is not ('#' or ';')).Select(
        line => line.Text.Split(':', 2, StringSplitOptions.TrimEntries) is [string key, string value]
            ? new Entry(key, value, file.Place(line.Number))
            : throw file.Error(line.Number, $"expected \"Key: value\", and found {Spelling.Quote(line.Text)}.")));

    public static Settings Read(Document file)
    {
        Fields fields = FieldsOf(file);
        if (Known.All(key => fields[key] is null))
        {
            throw new InputException($"{file.Name}: this is no Kalles Fraktaler location, since it has none of {string.Join(", ", Known)}.");
        }

        int type = fields.Get("FractalType", text => Values.Integer(text, 0, int.MaxValue), 0);
        fields.Forbid(fields.Flag("UseHybridFormula"), "UseHybridFormula", "a hybrid formula");
        fields.Forbid(type is not (0 or 1 or 4), "FractalType", $"fractal type {type}");
        fields.Forbid(fields.Number("StretchAmount") != 0, "StretchAmount", "a skew (stretch)");
        fields.Forbid(fields.Flag("ExponentialMap"), "ExponentialMap", "the exponential map as its view");
        fields.Forbid(fields.Number("FactorAR", 1) != 1, "FactorAR", "a factor on the power of z");
        fields.Forbid(fields.Number("FactorAI") != 0, "FactorAI", "a factor on the power of z");
        fields.Forbid(fields.Number("real", 1) != 1, "real", "a weighted escape test");
        fields.Forbid(fields.Number("imag", 1) != 1, "imag", "a weighted escape test");
        fields.Forbid(fields.Number("SeedR") != 0, "SeedR", "a seed");
        fields.Forbid(fields.Number("SeedI") != 0, "SeedI", "a seed");

        Settings settings = Imported.Place(fields, type switch { 0 => "mandelbrot", 1 => "burning-ship", _ => "tricorn" }, "Re", "Im", "Zoom");
        settings = fields.Copy(settings, EscapeOptions.Power, "Power");
        settings = fields.Copy(settings, EscapeOptions.Iterations, "Iterations");
        settings = fields.Copy(settings, ViewOptions.Rotate, "RotateAngle");
        settings = settings.With(ViewOptions.Flip, !fields.Flag("ImagPointsUp"));
        return fields["Colors"] is { Value.Length: > 0 } ? KallesPalette.Read(fields, file).Over(settings) : settings;
    }
}
