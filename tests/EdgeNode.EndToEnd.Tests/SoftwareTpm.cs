namespace EdgeNode.EndToEnd.Tests;

/// <summary>Debian's swtpm on loopback, with its state in a folder of its own.</summary>
internal sealed class SoftwareTpm : IDisposable
{
    private readonly TempFolder files = new();
    private readonly int port = FreePortPair();
    private Child? process;

    /// <summary>An <c>edgenode</c> that uses this TPM.</summary>
    public string Binary => files["edgenode"];

    public async Task StartAsync()
    {
        files.Write("edgenode", $"#!/bin/sh\nTPM2OPENSSL_TCTI=swtpm:host=127.0.0.1,port={port} exec '{Repository.EdgeNode}' \"$@\"\n");
        (await Child.RunAsync("chmod", "+x", Binary)).Expect();
        process = Child.Start(
            Prerequisite.Program("swtpm"), "socket", "--tpm2", "--tpmstate", $"dir={files.Path}", "--flags", "not-need-init,startup-clear",
            "--server", $"type=tcp,bindaddr=127.0.0.1,port={port}", "--ctrl", $"type=tcp,bindaddr=127.0.0.1,port={port + 1}", "--pid", $"file={files["pid"]}");
        await Wait.UntilAsync(() => File.Exists(files["pid"]) || process.HasExited);
        Assert.False(process.HasExited, $"swtpm has ended: {process.Errors}");
    }

    public void Stop()
    {
        process?.Dispose();
        process = null;
        File.Delete(files["pid"]);
    }

    public void Dispose()
    {
        Stop();
        files.Dispose();
    }

    /// <summary>The TSS takes the control port to be the next after the TPM's own. Both are drawn, so that no other test is given one.</summary>
    private static int FreePortPair()
    {
        while (true)
        {
            int port = Loopback.FreePort();
            if (Loopback.FreePort() == port + 1)
            {
                return port;
            }
        }
    }
}
