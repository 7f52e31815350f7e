namespace RenderFarm.Imaging.Writers.Tiff;

/// <summary>TIFF's numbers for tags, and then for their values.</summary>
internal static class Tag
{
    public const ushort ImageWidth = 256, ImageLength = 257, BitsPerSample = 258, Compression = 259, Photometric = 262;
    public const ushort SamplesPerPixel = 277, XResolution = 282, YResolution = 283, PlanarConfiguration = 284, ResolutionUnit = 296;
    public const ushort Software = 305, Predictor = 317, TileWidth = 322, TileLength = 323, TileOffsets = 324, TileByteCounts = 325;
    public const ushort IccProfile = 34675;
    public const int Deflate = 8, Rgb = 2, Interleaved = 1, Horizontal = 2, Inch = 2;
}
