using System.Globalization;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Pipeline.Reports;
using EdgeNode.Web.Queries;
using EdgeNode.Web.Rpc;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace EdgeNode.Web.Http;

/// <summary>Sends a proof or a report of any size as it is written. A failure midway breaks the connection, so that half a file is never taken for a whole one.</summary>
internal sealed class Downloads(ProofQuery proofs, Reporter reporter, StoreQueues queues)
{
    private const int BufferBytes = 32 << 10;

    public Task SendProofAsync(HttpContext context) => SendAsync(context, "readings.proof", (given, output) =>
    {
        Prover prover = proofs.Prepare(given);
        context.Response.Headers["EdgeNode-Readings"] = prover.Covered.Rows.ToString(CultureInfo.InvariantCulture);
        context.Response.Headers["EdgeNode-Left-Out"] = prover.LeftOut.ToString(CultureInfo.InvariantCulture);
        prover.WriteTo(output, context.RequestAborted);
    });

    public Task SendReportAsync(HttpContext context) =>
        SendAsync(context, "report.html", (given, output) => reporter.Write(proofs.Read(given), zone: null, unanchored: false, output, context.RequestAborted));

    private async Task SendAsync(HttpContext context, string fileName, Action<Arguments, Stream> write)
    {
        HttpResponse response = context.Response;
        bool Write(Arguments given)
        {
            context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
            response.ContentType = "application/octet-stream";
            response.Headers.ContentDisposition = $"attachment; filename={fileName}";

            // Disposing would flush after a failure too, and so begin a response that can still be an error.
            var output = new BufferedStream(response.Body, BufferBytes);
            write(given, output);
            output.Flush();
            return true;
        }

        try
        {
            var given = new Arguments(ProofQuery.Parameters, context.Request.Query.Select(pair => (pair.Key, pair.Value.ToString())));
            await queues.Proofs.RunAsync(() => Write(given), context.RequestAborted);
        }
        catch (Exception error) when (error is UserException or IOException or RpcException && !response.HasStarted)
        {
            response.Headers.ContentDisposition = default;
            await response.SendTextAsync(error is UserException ? StatusCodes.Status400BadRequest : StatusCodes.Status503ServiceUnavailable, DiskErrors.Explain(error));
        }
    }
}
