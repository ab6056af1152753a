using System.Diagnostics.Metrics;
using System.Net.Security;
using EdgeNode.Core;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeNode.Web.Http;

/// <summary>Turns on Kestrel's HTTPS. A renewed certificate counts from the next connection.</summary>
internal sealed class Https(string certificateFile, string? keyFile)
{
    private readonly Lock gate = new();
    private DateTime written = File.GetLastWriteTimeUtc(certificateFile);
    private SslStreamCertificateContext identity = TlsFiles.Identity(certificateFile, keyFile);

    public void ApplyTo(ListenOptions listen)
    {
        var registrations = new ServiceRegistrations();
        registrations.UseKestrelCore();
        listen.KestrelServerOptions.ApplicationServices = new HttpsServices(registrations.Services);
        listen.UseHttps(new TlsHandshakeCallbackOptions
        {
            HandshakeTimeout = WebServer.HandshakeTimeout,
            OnConnection = _ => new(new SslServerAuthenticationOptions { ServerCertificateContext = ReloadIfRenewed() }),
        });
    }

    private SslStreamCertificateContext ReloadIfRenewed()
    {
        lock (gate)
        {
            try
            {
                DateTime lastWritten = File.GetLastWriteTimeUtc(certificateFile);
                identity = lastWritten == written ? identity : TlsFiles.Identity(certificateFile, keyFile);
                written = lastWritten;
            }
            catch (IOException)
            {
                // A renewal that is half written: the old pair serves until the new one is whole.
            }

            return identity;
        }
    }

    /// <summary>HTTPS asks for a logger and for Kestrel's own counters. A container that made these two would add much to the binary.</summary>
    private sealed class HttpsServices(ServiceCollection registered) : IServiceProvider, IMeterFactory
    {
        public object? GetService(Type serviceType) => serviceType == typeof(ILoggerFactory)
            ? NullLoggerFactory.Instance
            : Activator.CreateInstance(registered.Single(service => service.ServiceType == serviceType).ImplementationType!, this);

        public Meter Create(MeterOptions options) => new(options);

        public void Dispose()
        {
        }
    }

    /// <summary>Kestrel registers the services that HTTPS needs only on a host builder. This takes them and builds no host.</summary>
    private sealed class ServiceRegistrations : IWebHostBuilder
    {
        public ServiceCollection Services { get; } = [];

        public IWebHostBuilder ConfigureServices(Action<IServiceCollection> configureServices)
        {
            configureServices(Services);
            return this;
        }

        public IWebHostBuilder ConfigureServices(Action<WebHostBuilderContext, IServiceCollection> configureServices) => this;

        public IWebHostBuilder ConfigureAppConfiguration(Action<WebHostBuilderContext, IConfigurationBuilder> configureDelegate) => this;

        public IWebHostBuilder UseSetting(string key, string? value) => this;

        public string? GetSetting(string key) => null;

        [Obsolete("No host is built.")]
        public IWebHost Build() => throw new NotSupportedException();
    }
}
