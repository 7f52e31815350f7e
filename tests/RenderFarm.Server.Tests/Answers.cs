using System.Net;
using System.Text.Json;

// Every class here runs a server that computes, so two at a time are plenty.
[assembly: Xunit.v3.Parallelization(MaxThreads = 2)]

namespace RenderFarm.Server.Tests;

/// <summary>Checks and reads what the API answers.</summary>
internal static class Answers
{
    public static string Text(this JsonElement json, string key) => json.GetProperty(key).GetString();

    public static double Number(this JsonElement json, string key) => json.GetProperty(key).GetDouble();

    public static async Task<JsonElement> JsonAsync(
        this Task<HttpResponseMessage> sending, HttpStatusCode status = HttpStatusCode.OK)
    {
        using HttpResponseMessage answer = await sending;
        string body = await answer.Content.ReadAsStringAsync();
        Assert.True(answer.StatusCode == status, $"{answer.StatusCode} for {answer.RequestMessage.RequestUri}: {body}");
        return JsonElement.Parse(body);
    }

    /// <summary>Checks for problem details with this status and these words.</summary>
    public static async Task RefusedAsync(this Task<HttpResponseMessage> sending, int status, params string[] words)
    {
        string mediaType = (await sending).Content.Headers.ContentType?.MediaType;
        JsonElement problem = await sending.JsonAsync((HttpStatusCode)status);
        Assert.Equal(("application/problem+json", status), (mediaType, (int)problem.Number("status")));
        Assert.NotEmpty(problem.Text("title"));
        Assert.All(words, word => Assert.Contains(word, problem.Text("detail")));
    }

    public static Task<HttpResponseMessage> SendAsync(
        this HttpClient http, string method, string route, string body = null, params (string Name, string Value)[] headers)
    {
        var request =
            new HttpRequestMessage(new HttpMethod(method), route) { Content = body is null ? null : new StringContent(body) };
        foreach (var (name, value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        return http.SendAsync(request);
    }

    /// <summary>The file that a command writes, for comparison with a job's.</summary>
    public static async Task<byte[]> RenderedAsync(string ending, params string[] arguments)
    {
        using var folder = new TempFolder();
        (await Tool.RunAsync([.. arguments, "-q", "-o", folder["a." + ending]])).Succeeded();
        return await File.ReadAllBytesAsync(folder["a." + ending]);
    }
}
