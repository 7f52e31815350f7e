using System.IO.Compression;

namespace RenderFarm.Imaging.Compression;

/// <summary>Compresses a piece of a deflate stream on its own. Pieces end on a byte, so they join into one stream.</summary>
internal static class Deflater
{
    /// <summary>What starts a zlib stream.</summary>
    public static ReadOnlySpan<byte> ZlibHead => [0x78, 0x01];

    /// <summary>An empty last block, which ends the stream.</summary>
    public static ReadOnlySpan<byte> End => [0x03, 0x00];

    public static int Bound(int length) => length + (length / 8) + 1024;

    /// <returns>The bytes written.</returns>
    public static unsafe int Compress(ReadOnlySpan<byte> data, Span<byte> target)
    {
        fixed (byte* start = target)
        {
            using UnmanagedMemoryStream output = new(start, 0, target.Length, FileAccess.Write);
            using DeflateStream deflate = new(output, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true);
            deflate.Write(data);
            deflate.Flush();
            return (int)output.Position;
        }
    }
}
