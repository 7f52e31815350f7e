using System.Threading.Channels;
using RenderFarm.Coordinator.Films.Outputs;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.Pictures;
using RenderFarm.Coordinator.Productions;
using RenderFarm.Imaging.Pixels;
using RenderFarm.Scenes;
using RenderFarm.Scenes.Films;
using RenderFarm.Scenes.Views;

namespace RenderFarm.Coordinator.Films;

/// <summary>A job of many frames. They are drawn in order, and tiles go as soon as the frames that need them are safe on disk.</summary>
internal sealed class Film : Production
{
    private readonly Flight flight;
    private readonly Timing timing;
    private readonly StripPlan? strip;
    private readonly FilmOutput output;
    private readonly Handling handling;
    private volatile FrameSource? source;
    private Bookmark resumed;
    private int drawn;

    /// <param name="scene">The last frame, with the film options.</param>
    /// <exception cref="InputException">The options do not make a film, or the output cannot take it.</exception>
    public Film(Scene scene, string output, Handling handling)
        : base(output)
    {
        if (scene.Pixels > WholePicture.MostPixels)
        {
            throw scene.Settings.Refuse(SizeOptions.Size, $"a film's frame may have at most {WholePicture.MostPixels} pixels.");
        }

        this.handling = handling;
        flight = new Flight(scene);
        timing = Timing.Read(scene.Settings, flight, VideoFormat.ForPath(output)?.UsualFps ?? VideoFormat.CommonFps);
        strip = MethodChoice.Choose(scene.Settings, flight, timing, handling.Notice);
        JobPath = scene.Settings.Has(FilmOptions.Range) ? $"{output}.{timing.Batch}.rfjob" : base.JobPath;
        this.output = FilmOutput.For(output, JobPath, scene, flight, timing, handling);
        Identity = Scene.From(scene.Settings.Without(FilmOptions.Duration)
            .With(FilmOptions.Frames, timing.Frames).With(FilmOptions.Fps, timing.Fps).With(FilmOptions.Method, Method)).Json;
    }

    /// <summary>The endings of films that are a single file.</summary>
    public static IEnumerable<string> Extensions => VideoFormat.All.Select(format => format.Extension);

    public FilmMethod Method => strip is null ? FilmMethod.Exact : FilmMethod.Strip;

    public Timing Timing => timing;

    public override string JobPath { get; }

    public override string Identity { get; }

    // Beside the output there are the tiles of the frames that are not yet safe, at about two bytes a pixel.
    public override long EstimatedBytes => output.EstimatedBytes + (2 * flight.End.Pixels * Math.Min(
        timing.Batch.Count, output.FramesAtRisk + (FrameSource.PixelsAhead / flight.End.Pixels) + 32));

    /// <summary>Finds out whether the output can be written, and makes the folder for numbered frames.</summary>
    /// <exception cref="InputException">It cannot.</exception>
    public void PreparePlace() => output.PreparePlace();

    public override JobProgress Progress(FarmJob job)
    {
        JobTally tally = job.Tally(Surveyor.IsPicture);
        long pixels = timing.Batch.Count * flight.End.Pixels;
        if (source is not { } frames)
        {
            return new JobProgress(0, 0, pixels, tally.Stage ?? "surveying");
        }

        // A strip has many tiles to compute before its first frame, and a video many frames to encode after its last tile.
        double before = (double)resumed.Frames / timing.Batch.Count;
        double tiles = Math.Max(1, Math.Max(tally.Requested, frames.ExpectedTiles));
        int done = resumed.Frames + drawn;
        return new JobProgress(
            (((double)done / timing.Batch.Count) + before + ((1 - before) * tally.Stored / tiles)) / 2,
            before + ((1 - before) * tally.Resumed / tiles / 2),
            pixels,
            tally.Stage ?? (done == timing.Batch.Count ? "finishing" : $"frame {done + 1} of {timing.Batch.Count}"));
    }

    public override async Task<JobSummary> RunAsync(FarmJob job, CancellationToken cancellation)
    {
        Flight settled = await FilmColors.SettleAsync(job, flight, cancellation);
        Bookmark marked = Bookmark.Read(job.Store);
        resumed = marked.CutTo(output.Resume(Math.Min(marked.Frames, timing.Batch.Count)));
        resumed.Write(job.Store);

        FrameRange rest = timing.Batch with { First = timing.Batch.First + resumed.Frames };
        FrameRange last = rest with { First = rest.Last };
        ExactFrames exact = new(job, settled, timing, strip is null && rest.Count > 0 ? rest : last, handling);
        FrameSource frames = source = strip is null ? exact : new StripFrames(job, settled, timing, rest, strip, handling);
        await WriteAsync(job, frames, rest, cancellation);

        // Resampled pixels are neither inside nor outside, so the figures come from the last frame's own samples.
        long inside = await exact.InsideOfLastAsync(cancellation);
        JobTally tally = job.Tally(Surveyor.IsPicture);
        tally = tally with { Requested = tally.Requested + resumed.Tiles, Resumed = tally.Resumed + resumed.Tiles };
        Scene end = settled.At(timing.Left(rest.Last));
        await output.FinishAsync(cancellation);
        return new FilmSummary(end.View.Width, end.View.Height, timing, Method, tally, inside)
        {
            Measures = [.. end.Subject.Measure(end, inside)],
        };
    }

    /// <summary>Draws the next frame while the output is busy with the one before.</summary>
    private async Task WriteAsync(FarmJob job, FrameSource frames, FrameRange rest, CancellationToken cancellation)
    {
        using CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Channel<PixelBlock> queue = Channel.CreateBounded<PixelBlock>(2);
        Task drawing = Task.Run(DrawAllAsync, CancellationToken.None);
        try
        {
            await output.WriteAsync(rest, NextAsync, Mark, cancellation);
        }
        finally
        {
            await stop.CancelAsync();
            await drawing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task DrawAllAsync()
        {
            try
            {
                for (int frame = rest.First; frame <= rest.Last; frame++, drawn++)
                {
                    PixelBlock pixels = new(flight.End.View.Width, flight.End.View.Height, flight.End.Bits);
                    await frames.DrawAsync(frame, pixels, picture => Showing = picture, stop.Token);
                    await (handling.Watch?.Invoke(pixels, stop.Token) ?? default);
                    await queue.Writer.WriteAsync(pixels, stop.Token);
                }
            }
            finally
            {
                queue.Writer.Complete();
            }
        }

        async ValueTask<PixelBlock> NextAsync(CancellationToken token)
        {
            if (!await queue.Reader.WaitToReadAsync(token))
            {
                // The queue ends early only when drawing has failed, and this throws the reason.
                await drawing;
            }

            return await queue.Reader.ReadAsync(token);
        }

        void Mark(int next) => frames.ReleaseBefore(
            next, tiles => new Bookmark(next - timing.Batch.First, resumed.Tiles + tiles).Write(job.Store));
    }
}
