using System.Text.Json;
using System.Text.Json.Serialization;
using RenderFarm.Messaging;
using RenderFarm.Scenes;
using RenderFarm.Server.Api;

namespace RenderFarm.Server.Explorer;

/// <summary>
/// A view is one streamed answer, not a request for each tile. A browser opens only six connections to a host, and
/// closing this one is all that it takes to cancel the work.
/// </summary>
internal sealed class ViewRoutes(ViewPainter painter, CancellationToken stopping)
{
    private const string Lines = "application/x-ndjson";
    private static readonly JsonSerializerOptions Terse =
        new(JsonStyle.Options) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost("/api/views", PaintAsync).WithTags("Explorer")
        .WithSummary("Draws a scene at once, and streams its tiles as lines of JSON")
        .WithMetadata(SceneBody.Scene).Produces<ViewPart>(StatusCodes.Status200OK, Lines);

    private async Task PaintAsync(HttpRequest request, HttpResponse response, CancellationToken gone, bool coarse = true)
    {
        Scene scene = ViewPainter.SceneOf(new RequestKeys(await Bodies.JsonAsync(request)).Scene());
        using CancellationTokenSource unwanted = CancellationTokenSource.CreateLinkedTokenSource(gone, stopping);
        (response.ContentType, response.Headers["X-Accel-Buffering"]) = (Lines, "no");
        try
        {
            await painter.PaintAsync(scene, coarse, SendAsync, unwanted.Token);
        }
        catch (Exception error) when (error is RefusalException or FarmException or InputException && response.HasStarted)
        {
            await SendAsync(new ViewPart("error", Detail: error.Message), unwanted.Token);
        }

        async Task SendAsync(ViewPart part, CancellationToken cancellation)
        {
            byte[] line = [.. JsonSerializer.SerializeToUtf8Bytes(part, Terse), (byte)'\n'];
            await response.Body.WriteAsync(line, cancellation);
        }
    }
}
