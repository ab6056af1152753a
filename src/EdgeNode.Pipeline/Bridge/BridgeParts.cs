using EdgeNode.Mqtt;
using EdgeNode.Mqtt.Ingest;
using EdgeNode.Mqtt.Links;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Fleet;

namespace EdgeNode.Pipeline.Bridge;

/// <summary>Gives a node its link to a broker, and all that uses it.</summary>
internal static class BridgeParts
{
    public static void AddTo(Node node)
    {
        BridgeSettings settings = node.Settings.Bridge;
        MqttSettings mqtt = settings.Mqtt;
        if (!mqtt.Enabled)
        {
            return;
        }

        (string address, TimeProvider time, Topics topics) = (node.Key.Address, node.Clock.Time, mqtt.Topics);
        string clientId = mqtt.ClientId ?? $"edgenode-{address}";
        string availability = topics.Availability(address, isGateway: settings.Gateway is not null);

        // A command has no sources, so it must keep out of the session in which the broker holds their messages.
        LinkIdentity identity = node.IsService ? new(clientId, mqtt.Publish ? availability : null) : new($"{clientId}-command", null);
        BrokerLink link = BrokerLink.Create(mqtt, identity, time, node.Log);
        MqttSources? sources = node.IsService && settings.Sources.Count > 0 ? new(settings.Sources, mqtt, link, node.Recorder, node.Clock, node.Log) : null;
        node.Add(new LinkPart(link, sources, node.IsService ? node.Store : null, connects: node.IsService || node.Settings.Anchor.ViaMqtt));
        if (sources is not null)
        {
            link.Add(sources);
        }

        if (mqtt.Live && node.IsService)
        {
            LiveValues live = node.Add(new LiveValues(link, topics, address, mqtt.HomeAssistant ? new HomeAssistant(link, topics, address, availability) : null, time));
            node.Recorder.Recorded += live.Observe;
        }

        var messages = new BatchMessages(node.Store, node.Key);
        GatewayClient? client = null;
        if (node.Settings.Anchor.ViaMqtt)
        {
            client = node.Add(new GatewayClient(settings.Gateways, node.Store, messages, link, topics, new ReceiptTrust(node.Store, node.RequireNetwork()), time, node.Log));
            link.Add(client);
        }
        else if (settings.Gateway is { } fleet)
        {
            link.Add(AddGateway(node, fleet, link));
        }

        if (mqtt.Batches)
        {
            // The newest is retained, so that a new subscriber sees the present head. A gateway asks for what it lacks instead.
            Message Address(byte[] payload) => new(topics.Batch(address, client?.Gateway), payload) { Acknowledged = true, Retained = client is null };
            node.Add(new Outbox(node.Store, messages, link, Address, time, node.Log));
        }
    }

    private static Gateway AddGateway(Node node, GatewaySettings settings, BrokerLink link)
    {
        Anchorer anchorer = node.Find<Anchorer>()!;
        var gateway = new Gateway(
            settings,
            node.Store,
            link,
            node.Settings.Bridge.Mqtt.Topics,
            new ReceiptTrust(node.Store, node.RequireNetwork()),
            new GatewayAnchorer(node.Settings.Anchor.Every, anchorer.Nudge, () => anchorer.Problem?.What),
            node.Clock.Time,
            node.Log);
        anchorer.OtherHeads = gateway.UnanchoredHeads;
        return node.Add(gateway);
    }
}
