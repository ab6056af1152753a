using System.IO.Pipelines;
using System.Net.Security;
using System.Security.Authentication;
using EdgeNode.Mqtt.Links;
using Microsoft.AspNetCore.Connections;

namespace EdgeNode.Web.Http;

/// <summary>Puts TLS between a socket and Kestrel, whose own layer cannot be had without a host. A renewed certificate counts from the next connection.</summary>
internal sealed class TlsLayer(string certificateFile, string? keyFile)
{
    private readonly Lock gate = new();
    private DateTime written = File.GetLastWriteTimeUtc(certificateFile);
    private SslStreamCertificateContext identity = Tls.Identity(certificateFile, keyFile);

    public ConnectionDelegate Around(ConnectionDelegate next) => async connection =>
    {
        await using var secured = new SslStream(new PipeStream(connection.Transport));
        try
        {
            using var patience = new CancellationTokenSource(WebServer.LongestGreeting);
            await secured.AuthenticateAsServerAsync(new SslServerAuthenticationOptions { ServerCertificateContext = Newest() }, patience.Token);
        }
        catch (Exception error) when (error is AuthenticationException or IOException or OperationCanceledException)
        {
            return;
        }

        connection.Transport = new Pipes(PipeReader.Create(secured), PipeWriter.Create(secured));
        await next(connection);
    };

    private SslStreamCertificateContext Newest()
    {
        lock (gate)
        {
            try
            {
                DateTime now = File.GetLastWriteTimeUtc(certificateFile);
                (identity, written) = (now == written ? identity : Tls.Identity(certificateFile, keyFile), now);
            }
            catch (IOException)
            {
                // A renewal that is half written: the old pair serves until the new one is whole.
            }

            return identity;
        }
    }

    private sealed record Pipes(PipeReader Input, PipeWriter Output) : IDuplexPipe;

    private sealed class PipeStream(IDuplexPipe pipes) : Stream
    {
        private readonly Stream input = pipes.Input.AsStream(leaveOpen: true);
        private readonly Stream output = pipes.Output.AsStream(leaveOpen: true);

        public override bool CanRead => true;

        public override bool CanWrite => true;

        public override bool CanSeek => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => input.ReadAsync(buffer, cancellationToken);

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) => output.WriteAsync(buffer, cancellationToken);

        public override Task FlushAsync(CancellationToken cancellationToken) => output.FlushAsync(cancellationToken);

        public override int Read(byte[] buffer, int offset, int count) => input.Read(buffer, offset, count);

        public override void Write(byte[] buffer, int offset, int count) => output.Write(buffer, offset, count);

        public override void Flush() => output.Flush();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }
}
