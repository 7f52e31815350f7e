using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using RenderFarm.Cli.Shell;
using RenderFarm.Messaging;
using RenderFarm.Scenes;

namespace RenderFarm.Cli.Service;

/// <summary>Calls a server's API, and turns its refusals into this program's errors.</summary>
internal sealed class ServerClient : IDisposable
{
    /// <summary>How long a wait or a download outlasts a server that is away, which is enough for a restart.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly HttpClient http;

    public ServerClient(Uri url, string? token)
    {
        SocketsHttpHandler handler =
            new() { UseProxy = !url.IsLoopback, AllowAutoRedirect = false, ConnectTimeout = TimeSpan.FromSeconds(10) };
        http = new HttpClient(handler) { BaseAddress = url, Timeout = Silence };
        http.DefaultRequestHeaders.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
    }

    /// <summary>A server that says nothing for this long is taken to be away.</summary>
    public static TimeSpan Silence => TimeSpan.FromSeconds(60);

    /// <summary>
    /// Tries again while a server that has answered before is away. <paramref name="attempt"/> calls its argument whenever it
    /// gets further.
    /// </summary>
    public static async Task<T> PersistAsync<T>(Func<Action, Task<T>> attempt, CancellationToken cancellation)
    {
        (DateTime deadline, bool said) = (DateTime.UtcNow + Patience, false);
        while (true)
        {
            try
            {
                return await attempt(() => (deadline, said) = (DateTime.UtcNow + Patience, false));
            }
            catch (FarmException error) when (error.InnerException is not null && DateTime.UtcNow < deadline)
            {
                if (!said)
                {
                    Terminal.Say("The server does not answer. Trying again for a few minutes.");
                }

                said = true;
                await Task.Delay(500, cancellation);
            }
        }
    }

    public async Task<JsonElement> CallAsync(HttpMethod method, string route, string? body, CancellationToken cancellation)
    {
        using HttpRequestMessage request = new(method, route);
        request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
        using HttpResponseMessage response = await SendAsync(request, HttpCompletionOption.ResponseContentRead, cancellation);
        return response.StatusCode == HttpStatusCode.NoContent ? default
            : await ReadJsonAsync(response, cancellation)
                ?? throw new FarmException($"{http.BaseAddress} is not a RenderFarm server. Check --server.");
    }

    /// <exception cref="InputException">The request was bad.</exception>
    /// <exception cref="FarmException">It was refused for another reason or, if there is an inner exception, not
    /// answered.</exception>
    public async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, HttpCompletionOption until, CancellationToken cancellation)
    {
        try
        {
            HttpResponseMessage response = await http.SendAsync(request, until, cancellation);
            if (response.IsSuccessStatusCode)
            {
                return response;
            }

            using (response)
            {
                throw Refusal(response, await ReadJsonAsync(response, cancellation));
            }
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException
            && !cancellation.IsCancellationRequested)
        {
            throw Away(error);
        }
    }

    public FarmException Away(Exception error)
    {
        string cause = error is OperationCanceledException ? "no answer" : error.GetBaseException().Message.TrimEnd('.');
        return new($"cannot reach {http.BaseAddress}: {cause}. Start renderfarm serve there, or check --server.", error);
    }

    public void Dispose() => http.Dispose();

    private static async Task<JsonElement?> ReadJsonAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        try
        {
            return JsonElement.Parse(await response.Content.ReadAsByteArrayAsync(cancellation));
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private Exception Refusal(HttpResponseMessage response, JsonElement? problem)
    {
        int status = (int)response.StatusCode;
        string? detail =
            problem is { ValueKind: JsonValueKind.Object } known && known.TryGetProperty("detail", out JsonElement text)
                ? $"{text}"
                : null;
        return (status, detail) switch
        {
            // A proxy answers like this for a server that is away.
            (502 or 504, null) or (503, _) => Away(new HttpRequestException($"status {status}")),
            (_, null) => new FarmException(
                $"{http.BaseAddress} answered with status {status}, and not as a RenderFarm server would. Check --server."),
            (401, _) => new FarmException(
                "the server wants a token, and this one is missing or wrong. Give --token, or set RENDERFARM_TOKEN."),
            (400 or 404 or 413, _) => new InputException(detail),
            _ => new FarmException(detail),
        };
    }
}
