using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Fractals.Sampling;
using RenderFarm.Imaging.Colors;
using RenderFarm.Imaging.Pixels;

namespace RenderFarm.Imaging.Shading;

/// <summary>Turns samples into pixels. Many threads may call it at once, and a pixel depends on its own samples alone.</summary>
internal abstract class Shader
{
    /// <summary>No call to a subclass covers more samples than this, so its scratch space fits on the stack.</summary>
    protected const int MaxRun = 512;

    /// <summary>
    /// Averages each <paramref name="samples"/> x <paramref name="samples"/> square of the grid in linear light, and puts
    /// the pixels into a block with their top left corner at (<paramref name="x"/>, <paramref name="y"/>).
    /// </summary>
    public void Shade(SampleGrid grid, int samples, PixelBlock into, int x, int y)
    {
        int width = grid.Width / samples;
        int run = MaxRun / samples;
        Vector4[] scratch = ArrayPool<Vector4>.Shared.Rent(2 * MaxRun);
        for (int row = 0; row < grid.Height / samples; row++)
        {
            for (int column = 0; column < width; column += run)
            {
                int count = Math.Min(run, width - column);
                int start = ((row * grid.Width) + column) * samples;
                Span<byte> pixels = into.Row(y + row).Slice((x + column) * into.BytesPerPixel, count * into.BytesPerPixel);
                if (samples > 1 || into.Bits != 8 || !TryPaint(grid, start, pixels))
                {
                    Span<Vector4> sums = scratch.AsSpan(0, count);
                    sums.Clear();
                    for (int line = 0; line < samples; line++)
                    {
                        Span<Vector4> light = scratch.AsSpan(MaxRun, count * samples);
                        Color(grid, start + (line * grid.Width), light);
                        Accumulate(light, samples, sums);
                    }

                    Store(sums, 1f / (samples * samples), pixels);
                }
            }
        }

        ArrayPool<Vector4>.Shared.Return(scratch);
    }

    /// <summary>Gives the light (red, green, blue from 0 to 1) of one row's samples, from index <paramref name="start"/> of the planes on.</summary>
    protected abstract void Color(SampleGrid grid, int start, Span<Vector4> light);

    /// <summary>A short cut for one sample a pixel at 8 bits: writes the samples' sRGB bytes, or returns false.</summary>
    protected virtual bool TryPaint(SampleGrid grid, int start, Span<byte> pixels) => false;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(ReadOnlySpan<Vector4> light, int samples, Span<Vector4> sums)
    {
        for (int pixel = 0; pixel < sums.Length; pixel++)
        {
            Vector4 sum = sums[pixel];
            foreach (Vector4 sample in light.Slice(pixel * samples, samples))
            {
                sum += sample;
            }

            sums[pixel] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Store(ReadOnlySpan<Vector4> sums, float share, Span<byte> pixels)
    {
        bool deep = pixels.Length == 6 * sums.Length;
        for (int i = 0; i < sums.Length; i++)
        {
            Vector128<int> levels = Srgb.Quantize(Srgb.Encode(sums[i] * share), deep ? ushort.MaxValue : byte.MaxValue);
            if (deep)
            {
                BinaryPrimitives.WriteInt32LittleEndian(pixels[(6 * i)..], levels[0] | (levels[1] << 16));
                BinaryPrimitives.WriteUInt16LittleEndian(pixels[((6 * i) + 4)..], (ushort)levels[2]);
            }
            else
            {
                (pixels[3 * i], pixels[(3 * i) + 1], pixels[(3 * i) + 2]) = ((byte)levels[0], (byte)levels[1], (byte)levels[2]);
            }
        }
    }
}
