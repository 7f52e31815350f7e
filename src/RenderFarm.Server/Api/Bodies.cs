using System.Text;
using System.Text.Unicode;
using RenderFarm.Scenes;

namespace RenderFarm.Server.Api;

/// <summary>Reads a request's body, up to a limit.</summary>
internal static class Bodies
{
    /// <summary>Room for a centre of the most digits and a palette of the most colours.</summary>
    public const int MaxJsonBytes = 1 << 20;

    public const int MaxFileBytes = 16 << 20;

    public static async Task<string> JsonAsync(HttpRequest request)
    {
        byte[] bytes = await BytesAsync(request, MaxJsonBytes);
        return Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes).TrimStart('\uFEFF')
            : throw new InputException("The body is not UTF-8 text.");
    }

    public static async Task<byte[]> BytesAsync(HttpRequest request, int limit)
    {
        using MemoryStream body = new();
        byte[] buffer = new byte[1 << 14];
        while (Math.Max(body.Length, request.ContentLength ?? 0) <= limit)
        {
            int count = await request.Body.ReadAsync(buffer, request.HttpContext.RequestAborted);
            if (count == 0)
            {
                return body.ToArray();
            }

            body.Write(buffer, 0, count);
        }

        throw new RefusalException(StatusCodes.Status413PayloadTooLarge, $"The body is past the limit of {limit >> 20} MiB.");
    }
}
