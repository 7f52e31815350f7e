using RenderFarm.Imaging.Writers.Png;

namespace RenderFarm.Imaging.Writers;

/// <summary>Every format that a picture can be saved in.</summary>
internal static class ImageFormats
{
    public static ImageFormat Png { get; } = new()
    {
        Name = "PNG",
        Extensions = [".png"],
        MediaType = "image/png",
        Holds16Bits = true,
        BusyRatio = 0.5,
        Writer = (path, info) => new PngWriter(new PendingFile(path), info),
    };

    public static IReadOnlyList<ImageFormat> All { get; } = new[] { Png };

    /// <summary>The format that a file's ending names, in any letter case.</summary>
    public static ImageFormat? ForPath(string path)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        return All.FirstOrDefault(format => Array.IndexOf(format.Extensions, extension) >= 0);
    }
}
