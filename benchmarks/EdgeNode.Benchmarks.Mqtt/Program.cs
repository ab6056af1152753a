using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Mqtt;

return await Suite.RunAsync("mqtt", args, packages: ["mosquitto", "mosquitto-clients", "time"],
[
    new("ingest", Ingest.MeasureAsync),
    new("fleet", Fleet.MeasureAsync),
]);
