using EdgeNode.Chain;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Setup;
using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Mqtt.Ingest;
using EdgeNode.Pipeline;
using EdgeNode.Pipeline.Alarms;
using EdgeNode.Pipeline.Alarms.Notifying;
using EdgeNode.Pipeline.Alarms.Watching;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Gateway;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Pipeline.Relaying;
using EdgeNode.Pipeline.Reports;
using EdgeNode.Sensors;
using EdgeNode.Storage;
using EdgeNode.Storage.Disk;
using EdgeNode.Web;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Cli.Wiring;

/// <summary>
/// The one place where a node is put together from its settings. No part is handed this class: each takes what it uses in
/// its constructor. Only commands see it, to reach the part that they are about.
/// </summary>
internal sealed class Node : IDisposable
{
    private readonly ILogger log;
    private readonly HeadSigner signer;
    private readonly ChannelOrigins origins;
    private readonly Anchorer? anchorer;
    private readonly IAnchorRoute? anchorRoute;
    private IReadingRoute? readingRoute;

    /// <param name="settings">The configuration.</param>
    /// <param name="key">The device's key.</param>
    /// <param name="disk">The store's folder, which the caller has locked.</param>
    /// <param name="clock">The device's clock.</param>
    /// <param name="log">Where all parts log.</param>
    /// <param name="isService">True for <c>run</c>. A node that is opened for one command has no sources and serves nobody.</param>
    public Node(NodeSettings settings, KeyPair key, IDisk disk, DeviceClock clock, ILogger log, bool isService)
    {
        Settings = settings;
        Key = key;
        Clock = clock;
        this.log = log;
        IsService = isService;
        var declarer = new Declarer(settings.Declarations, settings.Sources, key.HasSecret ? "file" : "tpm");
        var statements = new StatementOptions(clock, declarer.Declare);
        Store = new Store(disk, key.ScriptHash, settings.Store.Options with { Magic = settings.Network?.Magic, Statements = statements, IsForOneCommand = !isService });
        signer = new HeadSigner(key, Store.Reading, Store.Anchoring);
        Recorder = new Recorder(Store.Recording, settings.StoreInEffect, clock.Time, log) { Places = new StreamPlaces(settings, Store.State, clock.Time) };
        var forecast = new SpaceForecast(Store.Reading, Store.State, clock.Time);
        Runner = new PartRunner(Recorder, new StoreReport(Store.Reading, settings.Network, isService) { Forecast = forecast }, clock.Time, log);
        origins = Runner.Add(new ChannelOrigins(Recorder, Store.State, topic => settings.Bridge.Sources.Any(source => source.Takes(topic)), clock.Time, log));
        try
        {
            Chain = settings.Network is { } network ? new ChainLink(new StoredChain(Store.State, network), Store.Recording, log) : null;
            if (Chain is not null && !settings.Anchor.ViaMqtt)
            {
                Fees = new FeeAccount(key.ScriptHash, Store.State, Chain, settings.Anchor);
                var steps = new AnchorSteps(settings.Anchor, key, Chain, Fees, Store.State, Store.Anchoring, clock, log);
                anchorer = new Anchorer(settings.Anchor, steps, Chain, Fees, signer, Recorder, clock.Time, log, isService);
                readingRoute = new ContractPayer(key, Chain, Fees, settings.Anchor, Store.State);
            }

            // The order of adding is that of the lines of a status.
            Runner.Add(new ClockReport(clock, Store.Reading, Chain, anchorer));
            Trail = new AlarmTrail(Store.Statements, Store.State, Store.Reading, Recorder.TrySync, clock);
            Alarms = Runner.Add(new AlarmRegister(Trail, key.Address, [.. settings.Notify.Where(notify => notify.TakesMessages).Select(notify => notify.Key)], clock, log));
            AddAlarms(declarer, AddSensors());
            if (isService)
            {
                Recorder.ClockSteps.Stepped += Runner.Add(new DeviceEvents(Store.Statements, Store.Reading, clock)).NoteStep;
                Runner.Add(new StoreUpkeep(Store.Upkeep, forecast, clock.Time));
            }

            foreach (INodePart part in new INodePart?[] { Chain, anchorer }.OfType<INodePart>())
            {
                Runner.Add(part);
            }

            GatewayClient? gatewayClient = settings.Bridge.Mqtt.Enabled ? AddMqtt(settings.Bridge) : null;
            anchorRoute = (IAnchorRoute?)gatewayClient ?? anchorer;
            AddRelayers();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public NodeSettings Settings { get; }

    public KeyPair Key { get; }

    /// <summary>False for a node that ends with the command for which it was opened.</summary>
    public bool IsService { get; }

    public DeviceClock Clock { get; }

    public Store Store { get; }

    public Recorder Recorder { get; }

    public PartRunner Runner { get; }

    public AlarmTrail Trail { get; }

    public AlarmRegister Alarms { get; }

    public List<INotifier> Notifiers { get; } = [];

    /// <summary>Null with no network.</summary>
    public ChainLink? Chain { get; }

    /// <summary>Null unless the device pays for its own anchors.</summary>
    public FeeAccount? Fees { get; }

    public SignedProofs Signed => new(Store.Recording, Store.Reading, Chain?.Stored, signer);

    public Reporter Reporter => new(Store.Reading, Chain?.Stored, Signed, Settings.Declarations, Clock.Time);

    /// <summary>One for each stream that has a contract.</summary>
    public List<Relayer> Relayers { get; } = [];

    /// <exception cref="NotAvailableException">No network is configured.</exception>
    public ChainLink RequireChain() => Chain ?? throw Networks.NoneConfigured();

    /// <inheritdoc cref="RequireChain"/>
    public AnchorNow RequireAnchoring() => new(Recorder, anchorRoute ?? throw Networks.NoneConfigured(), Store.Reading, Clock.Time);

    /// <summary>Adds what only the service has: the control socket and the reports to systemd.</summary>
    public void AddControl(DataFolder folder, IEnumerable<Operation> operations)
    {
        Dictionary<string, ControlServer.Handler> handlers = operations.ToDictionary(operation => operation.Name, ControlServer.Handler (operation) => (request, call) =>
        {
            Recorder.TrySync();
            return operation.RunAsync(this, request, call);
        });
        Runner.Add(new ControlServer(folder, handlers));
        Runner.Add(new SystemdReporter(Runner.Ready, Recorder, Clock.Time));
    }

    public WebServer AddWeb(WebSettings web) =>
        Runner.Add(new WebServer(web, Store.Reading, Recorder, Chain, Reporter, new AlarmMethods(Alarms, Trail, Notifiers, web.Acknowledge), Runner.GetStatus, Clock.Time, log));

    /// <summary>Puts a command's event under a checkpoint. The service does so at its next seal.</summary>
    public void SealUnlessService()
    {
        if (!IsService)
        {
            Store.Recording.Seal();
        }
    }

    public void Dispose()
    {
        Runner.Dispose();
        Store.Dispose();
    }

    private void AddRelayers()
    {
        foreach (StreamSettings stream in Settings.Declarations.Streams.Where(stream => stream.Relay is not null && readingRoute is not null))
        {
            var relay = new StreamRelay(stream, Key, RequireChain().Stored, Store.Reading, Store.State, Clock);
            Relayers.Add(Runner.Add(new Relayer(relay, readingRoute!, Clock.Time, log, IsService)));
        }
    }

    private List<SensorPart> AddSensors()
    {
        var began = new Lazy<long>(Clock.Time.GetTimestamp);
        var context = new SensorContext(Settings.Sensors.Machine, Clock);
        return IsService ? [.. Settings.Sensors.Sources.Select(source => Runner.Add(new SensorPart(source, context, origins, Store.Reading, began, log)))] : [];
    }

    /// <summary>Only the service watches streams and notifies. A command can still try the notifiers.</summary>
    private void AddAlarms(Declarer declarer, List<SensorPart> sensors)
    {
        Notifiers.AddRange(Settings.Notify.Select(CreateNotifier));
        if (!IsService)
        {
            return;
        }

        var streams = new StreamMonitor(Settings.Declarations, declarer, Alarms, Clock, log);
        streams.Restore(Store.Reading, Store.Statements);
        Recorder.Recorded += Runner.Add(streams).Observe;

        Condition?[] conditions =
        [
            .. NodeConditions.Sensors(sensors),
            NodeConditions.Disk(Recorder, Store.Reading),
            Chain is null ? null : NodeConditions.Anchor(Store.Reading, Settings.Anchor.Every),
            Fees is null ? null : NodeConditions.Gas(Fees),
        ];
        Runner.Add(new NodeMonitor([.. conditions.OfType<Condition>()], streams, Alarms, Clock));
        Notifiers.ForEach(notifier => Runner.Add(notifier));
    }

    private INotifier CreateNotifier(NotifySettings notify)
    {
        var http = new HttpReceiver(notify, Settings.Declarations.DeviceName ?? "EdgeNode");
        return notify.Type switch
        {
            "gpio" => new BuzzerNotifier(notify.Name, new Buzzer(notify.Buzzer!, Settings.Sensors.Machine), Alarms, Clock.Time, log),
            "heartbeat" => new Heartbeat(notify, http, () => Recorder.Pause is null && Recorder.Stalled < notify.Every + TimeSpan.FromMinutes(1), Clock.Time, log),
            "exec" => new MessageNotifier(notify, new ExecReceiver(notify).SendAsync, Alarms, Clock.Time, log),
            "ntfy" => new MessageNotifier(notify, http.PostNtfyAsync, Alarms, Clock.Time, log),
            _ => new MessageNotifier(notify, http.PostJsonAsync, Alarms, Clock.Time, log),
        };
    }

    /// <summary>Adds the link to the broker and all that uses it. Returns the client of a gateway, if the device anchors through one.</summary>
    private GatewayClient? AddMqtt(BridgeSettings bridge)
    {
        MqttSettings mqtt = bridge.Mqtt;
        string availability = mqtt.Topics.Availability(Key.Address, isGateway: bridge.Gateway is not null);
        BrokerLink link = AddBroker(bridge, availability);
        if (mqtt.Live && IsService)
        {
            HomeAssistant? discovery = mqtt.HomeAssistant ? new HomeAssistant(link, mqtt.Topics, Key.Address, availability) : null;
            Recorder.Recorded += Runner.Add(new LiveValues(link, mqtt.Topics, Key.Address, discovery, Clock.Time)).Observe;
        }

        if (mqtt.Publish && IsService && (Settings.Declarations.Streams.Count > 0 || Settings.Notify.Count > 0))
        {
            string[] named = [.. Settings.Declarations.Streams.Where(stream => !stream.IsPattern && !stream.Limits.IsEmpty).Select(stream => stream.Name)];
            Runner.Add(new AlarmTopics(link, mqtt.Topics, Alarms, named, mqtt.HomeAssistant ? availability : null, Clock.Time));
        }

        var messages = new BatchMessages(Store.Reading, signer, Key);
        GatewayClient? client = null;
        if (Settings.Anchor.ViaMqtt)
        {
            var trust = new ReceiptTrust(RequireChain().Stored);
            client = new GatewayClient(bridge.Gateways, Store.Reading, Store.Anchoring, signer, messages, link, mqtt.Topics, trust, Clock.Time, log);
            link.Add(Runner.Add(client));
            var orders = new OrderClient(Key.Address, () => client.Gateway, link, mqtt.Topics, Clock.Time);
            readingRoute = orders;
            if (Settings.Declarations.Streams.Any(stream => stream.Relay is not null))
            {
                link.Add(orders);
            }
        }
        else if (bridge.Gateway is { } fleet && anchorer is not null)
        {
            AddGateway(fleet, anchorer, link, mqtt.Topics);
        }

        if (mqtt.Batches)
        {
            // The newest is retained, so that a new subscriber sees the present head. A gateway asks for what it lacks instead.
            Message Address(byte[] payload) => new(mqtt.Topics.Batch(Key.Address, client?.Gateway), payload) { Acknowledged = true, Retained = client is null };
            Runner.Add(new Outbox(Store.Reading, Store.State, messages, link, Address, Clock.Time, log));
        }

        return client;
    }

    private BrokerLink AddBroker(BridgeSettings bridge, string availability)
    {
        MqttSettings mqtt = bridge.Mqtt;
        string clientId = mqtt.ClientId ?? $"edgenode-{Key.Address}";

        // A command has no sources, so it must keep out of the session in which the broker holds their messages.
        LinkIdentity identity = IsService ? new(clientId, mqtt.Publish ? availability : null) : new($"{clientId}-command", null);
        BrokerLink link = BrokerLink.Create(mqtt, identity, Clock.Time, log);
        MqttSources? sources = null;
        if (IsService && bridge.Sources.Count > 0)
        {
            sources = new MqttSources(bridge.Sources, mqtt, link, origins, Clock, log);
            link.Add(sources);
        }

        Runner.Add(new BrokerPart(link, sources, IsService ? Store.State : null, connects: IsService || Settings.Anchor.ViaMqtt));
        return link;
    }

    private void AddGateway(GatewaySettings fleet, Anchorer own, BrokerLink link, Topics topics)
    {
        var anchoring = new GatewayAnchorer(Settings.Anchor.Every, own.RequestAnchor, () => own.Problem?.What);
        var trust = new ReceiptTrust(RequireChain().Stored);
        var gateway = new GatewayServer(fleet, Store.Reading, Store.State, Store.Anchoring, link, topics, trust, anchoring, Clock.Time, log);
        own.OtherHeads = gateway.UnanchoredHeads;
        link.Add(Runner.Add(gateway));
        link.Add(Runner.Add(new OrderServer(fleet, Key.Address, readingRoute!, RequireChain().Stored, Store.State, link, topics, Clock.Time, log)));
    }
}
