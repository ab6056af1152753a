using System.Globalization;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Web.Queries;
using EdgeNode.Web.Rpc;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace EdgeNode.Web.Http;

/// <summary>Sends a proof of any size as it is written. A failure midway breaks the connection, so that half a proof is never taken for a whole one.</summary>
internal static class ProofDownload
{
    private const int BufferBytes = 32 << 10;

    public static async Task SendAsync(ProofQuery proofs, StoreQueues queues, HttpContext context)
    {
        HttpResponse response = context.Response;
        try
        {
            var given = new Arguments(ProofQuery.Parameters, context.Request.Query.Select(pair => (pair.Key, pair.Value.ToString())));
            await queues.Proofs.RunAsync(() => Write(proofs.Prepare(given), context), context.RequestAborted);
        }
        catch (Exception error) when (error is UserException or IOException or RpcException && !response.HasStarted)
        {
            response.Headers.ContentDisposition = default;
            await response.SendTextAsync(error is UserException ? StatusCodes.Status400BadRequest : StatusCodes.Status503ServiceUnavailable, DiskErrors.Explain(error));
        }
    }

    private static int Write(Prover prover, HttpContext context)
    {
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        HttpResponse response = context.Response;
        response.ContentType = "application/octet-stream";
        response.Headers.ContentDisposition = "attachment; filename=readings.proof";
        response.Headers["EdgeNode-Readings"] = prover.Covered.Rows.ToString(CultureInfo.InvariantCulture);
        response.Headers["EdgeNode-Left-Out"] = prover.LeftOut.ToString(CultureInfo.InvariantCulture);

        // Disposing would flush after a failure too, and so begin a response that can still be an error.
        var output = new BufferedStream(response.Body, BufferBytes);
        int anchors = prover.WriteTo(output, context.RequestAborted);
        output.Flush();
        return anchors;
    }
}
