using System.Net.Mime;
using MassTransit;

namespace RenderFarm.Messaging.RabbitMq;

/// <summary>
/// Encoded messages on their way out. They go as a raw, transient body: no JSON envelope, and no write to the broker's disk.
/// </summary>
internal sealed class Frame(byte[] bytes, string routingKey, bool needsReceiver) : IPipe<SendContext>, IMessageSerializer
{
    private static readonly ContentType Raw = new("application/vnd.renderfarm");

    public int Length => bytes.Length;

    ContentType IMessageSerializer.ContentType => Raw;

    MessageBody IMessageSerializer.GetMessageBody<T>(SendContext<T> context) => new BytesMessageBody(bytes);

    Task IPipe<SendContext>.Send(SendContext context)
    {
        RabbitMqSendContext send = context.GetPayload<RabbitMqSendContext>();
        send.Serializer = this;
        send.Durable = false;
        send.RoutingKey = routingKey;
        send.Mandatory = needsReceiver;
        return Task.CompletedTask;
    }

    void IProbeSite.Probe(ProbeContext context) => context.CreateFilterScope("frame");
}
