<!--
  The server speaks HTTP/1.1 only, with the user's certificate or none, and the trimmer cannot see that.
  These are the ways into the code for HTTP/2, HTTP/3 and a developer's certificate.
-->
<linker>
  <assembly fullname="Microsoft.AspNetCore.Server.Kestrel.Core">
    <type fullname="Microsoft.AspNetCore.Server.Kestrel.Core.Internal.Http2.Http2Connection">
      <method signature="System.Void .ctor(Microsoft.AspNetCore.Server.Kestrel.Core.Internal.HttpConnectionContext)" body="remove" />
      <method signature="System.Threading.Tasks.Task ProcessRequestsAsync`1(Microsoft.AspNetCore.Hosting.Server.IHttpApplication`1&lt;&gt;)" body="remove" />
    </type>
    <type fullname="Microsoft.AspNetCore.Server.Kestrel.Core.Internal.Http3.Http3Connection">
      <method signature="System.Void .ctor(Microsoft.AspNetCore.Server.Kestrel.Core.Internal.HttpMultiplexedConnectionContext)" body="remove" />
      <method signature="System.Threading.Tasks.Task ProcessRequestsAsync`1(Microsoft.AspNetCore.Hosting.Server.IHttpApplication`1&lt;&gt;)" body="remove" />
    </type>
    <type fullname="Microsoft.AspNetCore.Server.Kestrel.Core.KestrelServerOptions">
      <method signature="System.Void ApplyDefaultCertificate(Microsoft.AspNetCore.Server.Kestrel.Https.HttpsConnectionAdapterOptions)" body="remove" />
    </type>
  </assembly>
</linker>
