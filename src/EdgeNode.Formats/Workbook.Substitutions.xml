<!-- A workbook is only read, with document types prohibited, and the trimmer cannot see that. -->
<linker>
  <!-- The way into writing an archive. -->
  <assembly fullname="System.IO.Compression">
    <type fullname="System.IO.Compression.ZipArchive">
      <method signature="System.Void WriteFile()" body="remove" />
      <method signature="System.Threading.Tasks.ValueTask WriteFileAsync(System.Threading.CancellationToken)" body="remove" />
    </type>
    <type fullname="System.IO.Compression.ZipArchiveEntry">
      <method signature="System.IO.Compression.CheckSumAndSizeWriteStream GetDataCompressor(System.IO.Stream,System.Boolean,System.EventHandler)" body="remove" />
    </type>
  </assembly>
  <!-- The way into the parser of document types, and the schema types. -->
  <assembly fullname="System.Private.Xml">
    <type fullname="System.Xml.DtdParser">
      <method signature="System.Xml.IDtdParser Create()" body="remove" />
    </type>
  </assembly>
</linker>
