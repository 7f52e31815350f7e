using RenderFarm.Imaging.Pixels;

namespace RenderFarm.Imaging.Writers;

/// <summary>Consecutive full-width rows of a picture, read in place from the bands that they arrived in.</summary>
internal sealed class Strip(int top, int height, (int Top, PixelBlock Pixels)[] bands)
{
    /// <summary>The first row's place in the picture.</summary>
    public int Top => top;

    public int Height => height;

    /// <summary>Row -1, the last of the strip before, can be read too.</summary>
    public ReadOnlySpan<byte> Row(int y)
    {
        int band = bands.Length - 1;
        while (bands[band].Top > top + y)
        {
            band--;
        }

        return bands[band].Pixels.Row(top + y - bands[band].Top);
    }
}
