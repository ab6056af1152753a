<!-- Requests go out as HTTP/1.1, which is the client's default, and the trimmer cannot see that. These are the ways into the code for HTTP/2. -->
<linker>
  <assembly fullname="System.Net.Http">
    <type fullname="System.Net.Http.HttpConnectionPool">
      <method signature="System.Boolean TryGetPooledHttp2Connection(System.Net.Http.HttpRequestMessage,System.Net.Http.Http2Connection&amp;,System.Net.Http.HttpConnectionWaiter`1&lt;System.Net.Http.Http2Connection&gt;&amp;)" body="remove" />
      <method signature="System.Threading.Tasks.ValueTask`1&lt;System.Net.Http.Http2Connection&gt; ConstructHttp2ConnectionAsync(System.IO.Stream,System.Net.Http.HttpRequestMessage,System.Diagnostics.Activity,System.Net.IPEndPoint,System.Threading.CancellationToken)" body="remove" />
    </type>
  </assembly>
</linker>
