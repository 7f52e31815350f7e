using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RenderFarm.Fractals.Lanes;
using RenderFarm.Fractals.Sampling;
using RenderFarm.Imaging.Colors;
using RenderFarm.Imaging.Palettes;

namespace RenderFarm.Imaging.Shading;

/// <summary>Colours the samples of an escape-time set, which hold the channels that the look needs.</summary>
internal sealed class EscapeShader(Look look, Ramp ramp, Viewport view) : Shader
{
    // Room for the last vector of a run, at any vector width.
    private const int Room = MaxRun + 16;

    // The distance, in pixels, at which a filament's glow has half faded.
    private const double GlowPixels = 1.5;

    private readonly PaletteTable table = look.Palette.Table;
    private readonly PaletteWalk walk = new(look);
    private readonly Relief? relief = look.Relief > 0 ? new Relief(look, view) : null;
    private readonly Vector4 inside = look.Inside.Linear;
    private readonly double farthest = look.Coloring is Coloring.Distance or Coloring.Binary ? Farthest(look) : 0;

    [SkipLocalsInit]
    [MethodImpl(Jit.Hot)]
    protected override void Color(SampleGrid grid, int start, Span<Vector4> light)
    {
        ReadOnlySpan<int> counts = grid.Counts.Slice(start, light.Length);
        Span<int> phases = stackalloc int[Room];
        FindPhases(grid, start, light.Length, phases);
        for (int i = 0; i < light.Length; i++)
        {
            light[i] = counts[i] < 0 ? inside : table.LinearAt(phases[i]);
        }

        relief?.Light(grid, start, light);
    }

    [SkipLocalsInit]
    [MethodImpl(Jit.Hot)]
    protected override bool TryPaint(SampleGrid grid, int start, Span<byte> pixels)
    {
        if (relief is not null)
        {
            return false;
        }

        ReadOnlySpan<int> counts = grid.Counts.Slice(start, pixels.Length / 3);
        Span<int> phases = stackalloc int[Room];
        FindPhases(grid, start, counts.Length, phases);
        table.Paint(phases[..counts.Length], counts, look.Inside, pixels);
        return true;
    }

    /// <summary>The position, along the look's direction, of the colour that stands out most from the inside colour.</summary>
    private static double Farthest(Look look)
    {
        Vector4 inside = Oklab.FromLinear(look.Inside.Linear);
        ColorStop stop = look.Palette.Stops.MaxBy(stop => Math.Abs(Oklab.FromLinear(stop.Color.Linear).X - inside.X));
        return look.Coloring == Coloring.Distance && !look.Palette.Cyclic ? 1 : look.Reversed ? 1 - stop.Position : stop.Position;
    }

    /// <summary>Joins counts and fractions exactly. An inside sample comes out as -1.</summary>
    [MethodImpl(Jit.Hot)]
    private static void ReadLevels(ReadOnlySpan<int> counts, ReadOnlySpan<short> fractions, Span<double> levels)
    {
        // A double with these bits is 2^41 + 2^40, and adding an integer to the bits adds that many fractions of an iteration.
        Vector<long> bias = new(0x4288_0000_0000_0000);
        Span<Vector<double>> target = MemoryMarshal.Cast<double, Vector<double>>(levels);
        int i = 0;
        for (; i <= counts.Length - Vector<short>.Count; i += Vector<short>.Count)
        {
            Vector.Widen(fractions.IsEmpty ? default : new Vector<short>(fractions[i..]), out Vector<int> first, out Vector<int> second);
            int at = i / Vector<double>.Count;
            (target[at], target[at + 1]) = Join(new Vector<int>(counts[i..]), first, bias);
            (target[at + 2], target[at + 3]) = Join(new Vector<int>(counts[(i + Vector<int>.Count)..]), second, bias);
        }

        for (; i < counts.Length; i++)
        {
            levels[i] = counts[i] + (fractions.IsEmpty ? 0 : fractions[i] / (double)SampleGrid.FractionOne);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static (Vector<double> Low, Vector<double> High) Join(Vector<int> counts, Vector<int> fractions, Vector<long> bias) =>
    (
        Vector.AsVectorDouble((Vector.WidenLower(counts) << 11) + Vector.WidenLower(fractions) + bias) - Vector.AsVectorDouble(bias),
        Vector.AsVectorDouble((Vector.WidenUpper(counts) << 11) + Vector.WidenUpper(fractions) + bias) - Vector.AsVectorDouble(bias)
    );

    [SkipLocalsInit]
    [MethodImpl(Jit.Hot)]
    private void FindPhases(SampleGrid grid, int start, int count, Span<int> phases)
    {
        Span<double> room = stackalloc double[Room];
        Span<double> positions = room[..((count + Vector<int>.Count - 1) & -Vector<int>.Count)];
        positions[count..].Clear();
        switch (look.Coloring)
        {
            case Coloring.Binary:
                positions.Fill(farthest);
                break;
            case Coloring.Distance:
                ReadDistances(grid.DistancesRe.Slice(start, count), grid.DistancesIm.Slice(start, count), positions);
                break;
            default:
                ReadOnlySpan<short> fractions = look.Coloring == Coloring.Bands ? [] : grid.Fractions.Slice(start, count);
                ReadLevels(grid.Counts.Slice(start, count), fractions, positions);
                ramp.Apply(positions);
                break;
        }

        walk.ToPhases(positions, phases[..positions.Length]);
    }

    [MethodImpl(Jit.Hot)]
    private void ReadDistances(ReadOnlySpan<float> re, ReadOnlySpan<float> im, Span<double> positions)
    {
        for (int i = 0; i < re.Length; i++)
        {
            positions[i] = ((double)re[i] * re[i]) + ((double)im[i] * im[i]);
        }

        foreach (ref Vector<double> slot in MemoryMarshal.Cast<double, Vector<double>>(positions))
        {
            Vector<double> distance = Vector.SquareRoot(slot);
            slot = Vector.SquareRoot(distance / (distance + new Vector<double>(GlowPixels))) * farthest;
        }
    }
}
