using RenderFarm.Scenes.Files;
using RenderFarm.Scenes.Options;

namespace RenderFarm.Scenes.Importers;

/// <summary>Finds which of our fractals Fraktaler 3's formula blocks spell, by their flags or by their opcodes.</summary>
internal static class FraktalerFormula
{
    /// <param name="entries">Keys such as "formula.7.power".</param>
    /// <param name="skewed">Lets a refusal name everything that is lacking at once.</param>
    public static (string Fractal, int Power) Read(IEnumerable<Entry> entries, bool skewed)
    {
        (string Fractal, int Power)? found = null;
        foreach (IGrouping<string, Entry> block in entries.GroupBy(entry => entry.Key.Split('.')[1]))
        {
            Fields fields = new(block.Select(entry => entry with { Key = entry.Key.Split('.')[^1] }));
            string[] flags = [.. ((string[])["abs_x", "abs_y", "neg_x", "neg_y"]).Where(fields.Flag).Select(flag => flag.Replace("_", ""))];
            string[] opcodes = fields.Get("opcodes", text => text.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), []);
            (string Fractal, int Power)? map = opcodes.Length > 0
                ? FromOpcodes(opcodes)
                : Named(flags, fields.Get("power", text => Values.Integer(text, 2, 64), 2));
            if (map is null || (found ?? map) != map)
            {
                string what = found is null ? $"the formula {Spelling.Quote(string.Join(' ', opcodes.Length > 0 ? opcodes : flags))}" : "a hybrid formula";
                throw new InputException(
                    $"{block.First().Place}: this location uses {what}{(skewed ? " and a skew (stretch)" : "")}, which RenderFarm lacks.");
            }

            found = map;
        }

        return found ?? ("mandelbrot", 2);
    }

    private static (string, int)? FromOpcodes(string[] opcodes)
    {
        string[] folds = [.. opcodes.TakeWhile(op => op is "absx" or "absy" or "negx" or "negy")];

        // A mul before any store multiplies by z as it was before the folds.
        (long power, long? stored) = (1, folds.Length == 0 ? 1 : null);
        foreach (string op in opcodes[folds.Length..Math.Max(folds.Length, opcodes.Length - 1)])
        {
            (power, stored) = op switch
            {
                "store" => (power, power),
                "sqr" => (2 * power, stored),
                "mul" when stored is { } factor => (power + factor, stored),
                _ => (0, stored),
            };
            if (power is 0 or > 64)
            {
                return null;
            }
        }

        return opcodes[^1] == "add" && power >= 2 ? Named(folds, (int)power) : null;
    }

    // Under an even power, negating both parts changes nothing.
    private static (string, int)? Named(string[] folds, int power) => (string.Join(' ', folds), power % 2 == 0) switch
    {
        ("", _) or ("negx negy", true) => ("mandelbrot", power),
        ("absx absy" or "absy absx", _) or ("absx absy negx negy", true) => ("burning-ship", power),
        ("negy", _) or ("negx", true) => ("tricorn", power),
        _ => null,
    };
}
