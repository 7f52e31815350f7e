using System.Diagnostics;
using RenderFarm.Coordinator.Pictures;
using RenderFarm.Fractals.Sampling;
using RenderFarm.Imaging.Colors;
using RenderFarm.Imaging.Palettes;
using RenderFarm.Imaging.Pixels;
using RenderFarm.Messaging;
using RenderFarm.Server.Storage;

namespace RenderFarm.Server.Previews;

/// <summary>
/// A running job's own tiles, drawn small. A poster's are read only while somebody looks and once at its end, and however
/// many look, they take at most a fifth of one core.
/// </summary>
internal sealed class LivePreview
{
    private static readonly TimeSpan Effort = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(400);

    private readonly Lock gate = new();
    private Func<Picture?>? showing;
    private Task drawing = Task.CompletedTask;
    private bool colored;
    private long drawnAt;
    private Thumbnail? thumbnail;
    private List<long> missing = [];
    private volatile byte[]? png;

    /// <param name="colored">False if the tiles hold bare numbers.</param>
    public void Follow(Func<Picture?> showing, bool colored)
    {
        lock (gate)
        {
            (this.showing, this.colored) = (showing, colored);
        }
    }

    /// <summary>Is lent a film's frames, one at a time, and keeps one now and then.</summary>
    public ValueTask OfferAsync(PixelBlock frame)
    {
        if (Stopwatch.GetElapsedTime(drawnAt) > Rest)
        {
            thumbnail ??= new Thumbnail(new TileGrid(frame.Width, frame.Height, frame.Width, frame.Height));
            thumbnail.Draw(thumbnail.Grid.RectOf(0), frame);
            (png, drawnAt) = (thumbnail.Encode(), Stopwatch.GetTimestamp());
        }

        return default;
    }

    /// <summary>Null until a tile has been drawn.</summary>
    public async Task<byte[]?> LookAsync(CancellationToken cancellation)
    {
        lock (gate)
        {
            if (showing is { } source && drawing.IsCompleted && Stopwatch.GetElapsedTime(drawnAt) > Rest)
            {
                drawing = Task.Run(() => DrawAsync(source(), Effort, CancellationToken.None), CancellationToken.None);
            }
        }

        await drawing.WaitAsync(cancellation);
        return png;
    }

    /// <summary>Draws what there is time for and stores the picture. The job's tiles are not read after this.</summary>
    public async Task CloseAsync(string path, TimeSpan effort, CancellationToken cancellation)
    {
        Func<Picture?>? source;
        lock (gate)
        {
            (source, showing) = (showing, null);
        }

        await drawing;
        await DrawAsync(source?.Invoke(), effort, cancellation);
        try
        {
            if (png is not null)
            {
                JobFolder.WriteWhole(path, png);
            }
        }
        catch (IOException)
        {
            // The disk is full, and the error that matters is the job's own.
        }
    }

    private static void DrawCounts(SampleGrid grid, PixelBlock into, Palette palette)
    {
        Span<byte> bytes = into.Bytes;
        int depth = into.Bits / 8;
        (int last, Rgb color) = (-1, default);
        for (int at = 0; at < grid.Counts.Length; at++)
        {
            if (grid.Counts[at] is int count && count != last)
            {
                (last, color) = (count, count < 0 ? default : palette.At(Math.Log2(count + 1.0) / 10));
            }

            // Only the high byte of a channel is ever looked at.
            int red = (3 * depth * at) + depth - 1;
            (bytes[red], bytes[red + depth], bytes[red + (2 * depth)]) = (color.R, color.G, color.B);
        }
    }

    private async Task DrawAsync(Picture? latest, TimeSpan effort, CancellationToken cancellation)
    {
        if (latest is null)
        {
            return;
        }

        if (thumbnail is null)
        {
            thumbnail = new Thumbnail(latest.Grid);
            missing = thumbnail.Tiles();
        }

        long start = Stopwatch.GetTimestamp();
        List<long> left = [];
        foreach (long index in missing)
        {
            if (Stopwatch.GetElapsedTime(start) > effort || cancellation.IsCancellationRequested || !await TryDrawAsync(latest, index))
            {
                left.Add(index);
            }
        }

        png = left.Count < missing.Count ? thumbnail.Encode() : png;
        (missing, drawnAt) = (left, Stopwatch.GetTimestamp());
    }

    private async ValueTask<bool> TryDrawAsync(Picture from, long index)
    {
        try
        {
            if (!from.HasArrived(index))
            {
                return false;
            }

            // A tile that turns out to be damaged is computed again, which is not worth waiting for.
            using CancellationTokenSource patience = new(Rest);
            TileRect rect = from.Grid.RectOf(index);
            using PixelBlock tile = new(rect.Width, rect.Height, from.Scene.Bits);
            if (colored)
            {
                await from.DrawAsync(index, tile, 0, 0, patience.Token);
            }
            else
            {
                using SampleGrid grid = await from.SamplesAsync(index, patience.Token);
                DrawCounts(grid, tile, from.Scene.Look.Palette);
            }

            thumbnail!.Draw(rect, tile);
            return true;
        }
        catch (Exception error) when (error is OperationCanceledException or FarmException or IOException or InvalidOperationException)
        {
            // A job that has failed says so itself.
            return false;
        }
    }
}
