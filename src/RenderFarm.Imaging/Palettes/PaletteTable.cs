using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using RenderFarm.Imaging.Colors;

namespace RenderFarm.Imaging.Palettes;

/// <summary>A palette worked out at evenly spaced places, both ends included. A <em>phase</em> runs from 0 to <see cref="Pass"/>.</summary>
internal sealed class PaletteTable
{
    /// <summary>One pass through the palette, as a phase.</summary>
    public const int Pass = 1 << 28;

    /// <summary>A phase has this many bits below its entry's index.</summary>
    public const int FineBits = 16;

    public const int Steps = Pass >> FineBits;

    private readonly Vector4[] linear = new Vector4[Steps + 2];

    // Each entry's 8-bit sRGB, with red in the low byte.
    private readonly int[] packed = new int[Steps + 1];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PaletteTable(Palette palette)
    {
        (double[] places, Vector4[] colors) = Unroll(palette);
        int span = 1;
        (Vector4 leaving, Vector4 arriving) = (default, default);
        for (int i = 0, fitted = -1; i <= Steps; i++)
        {
            double position = i / (double)Steps;
            while (span < places.Length - 3 && places[span + 1] <= position)
            {
                span++;
            }

            if (span != fitted)
            {
                (fitted, leaving, arriving) = (span, Slope(places, colors, span), Slope(places, colors, span + 1));
            }

            float width = (float)(places[span + 1] - places[span]);
            float t = width == 0 ? 1 : Math.Clamp((float)(position - places[span]) / width, 0, 1);
            Vector4 rise = colors[span + 1] - colors[span];
            Vector4 straight = colors[span] + (rise * t);
            Vector4 bend = (((leaving * width) - rise) * (1 - t)) - (((arriving * width) - rise) * t);
            linear[i] = palette.Smooth ? Oklab.ToLinear(straight + (bend * (t * (1 - t)))) : Srgb.Decode(straight);
            Vector128<int> levels = Srgb.Quantize(Srgb.Encode(linear[i]), byte.MaxValue);
            packed[i] = levels[0] | (levels[1] << 8) | (levels[2] << 16);
        }

        linear[Steps + 1] = linear[Steps];
    }

    /// <summary>Writes the 8-bit sRGB of each phase's nearest entry, or <paramref name="inside"/> where the count is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Paint(ReadOnlySpan<int> phases, ReadOnlySpan<int> counts, Rgb inside, Span<byte> pixels)
    {
        const int Half = 1 << (FineBits - 1);
        int insideColor = inside.R | (inside.G << 8) | (inside.B << 16);
        int i = 0;
        if (Avx2.IsSupported)
        {
            Vector256<byte> squeeze = Vector256.Create(Vector128.Create((byte)0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
            fixed (int* entries = packed)
            {
                // Each half stores four bytes more than it means, which the next pixels overwrite.
                for (; i + 10 <= phases.Length; i += 8)
                {
                    Vector256<int> index = (Vector256.Create(phases[i..]) + Vector256.Create(Half)) >>> FineBits;
                    Vector256<int> colors = Avx2.GatherVector256(entries, Vector256.Min(index, Vector256.Create(Steps)), 4);
                    colors = Vector256.ConditionalSelect(Vector256.Create(counts[i..]) >> 31, Vector256.Create(insideColor), colors);
                    Vector256<byte> bytes = Avx2.Shuffle(colors.AsByte(), squeeze);
                    bytes.GetLower().CopyTo(pixels[(3 * i)..]);
                    bytes.GetUpper().CopyTo(pixels[((3 * i) + 12)..]);
                }
            }
        }

        for (; i < phases.Length; i++)
        {
            int color = counts[i] < 0 ? insideColor : packed[(phases[i] + Half) >> FineBits];
            (pixels[3 * i], pixels[(3 * i) + 1], pixels[(3 * i) + 2]) = ((byte)color, (byte)(color >> 8), (byte)(color >> 16));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector4 LinearAt(int phase)
    {
        Vector4 below = linear[phase >> FineBits];
        return below + ((linear[(phase >> FineBits) + 1] - below) * ((phase & ((1 << FineBits) - 1)) * (1f / (1 << FineBits))));
    }

    /// <summary>The stops with two more at each end: those of the next turns, or the end colours held.</summary>
    private static (double[] Places, Vector4[] Colors) Unroll(Palette palette)
    {
        int count = palette.Stops.Count;
        double[] places = new double[count + 4];
        Vector4[] colors = new Vector4[count + 4];
        for (int i = -2; i < count + 2; i++)
        {
            int index = palette.Cyclic ? (i + (2 * count)) % count : Math.Clamp(i, 0, count - 1);
            ColorStop stop = palette.Stops[index];
            places[i + 2] = stop.Position + (palette.Cyclic ? (i - index) / count : i - index);
            colors[i + 2] = palette.Smooth ? Oklab.FromLinear(stop.Color.Linear) : stop.Color.Encoded;
        }

        return (places, colors);
    }

    /// <summary>The harmonic mean of the slopes on either side, or zero at a turn, so that the curve never overshoots a stop.</summary>
    private static Vector4 Slope(double[] places, Vector4[] colors, int stop)
    {
        Vector4 slope = default;
        for (int lane = 0; lane < 3; lane++)
        {
            double before = colors[stop][lane] - colors[stop - 1][lane];
            double after = colors[stop + 1][lane] - colors[stop][lane];
            double weight = (before * (places[stop + 1] - places[stop])) + (after * (places[stop] - places[stop - 1]));
            slope[lane] = before * after > 0 && Math.Abs(weight) > 1e-12 ? (float)(2 * before * after / weight) : 0;
        }

        return slope;
    }
}
