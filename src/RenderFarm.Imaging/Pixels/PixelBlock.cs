using System.Buffers;

namespace RenderFarm.Imaging.Pixels;

/// <summary>
/// A tile or a band of sRGB pixels in pooled memory: red, green, blue, row by row, with 8 or little-endian 16 bits a
/// channel. It starts uncleared.
/// </summary>
internal sealed class PixelBlock(int width, int height, int bits) : IDisposable
{
    private byte[] bytes = ArrayPool<byte>.Shared.Rent(checked(width * height * (3 * bits / 8)));

    public int Width => width;

    public int Height => height;

    public int Bits => bits;

    public int BytesPerPixel => 3 * bits / 8;

    public int Stride => width * BytesPerPixel;

    public Span<byte> Bytes => bytes.AsSpan(0, Stride * height);

    public Span<byte> Row(int y) => bytes.AsSpan(y * Stride, Stride);

    public void CopyTo(PixelBlock target, int x, int y)
    {
        for (int row = 0; row < height; row++)
        {
            Row(row).CopyTo(target.Row(y + row)[(x * BytesPerPixel)..]);
        }
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(Interlocked.Exchange(ref bytes, []));
}
