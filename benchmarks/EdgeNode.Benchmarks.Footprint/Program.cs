using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Footprint;

return await Suite.RunAsync("footprint", args, packages: ["mosquitto-clients"],
[
    new("binary", BinarySize.MeasureAsync),
    new("running", RunningNode.MeasureAsync),
]);
