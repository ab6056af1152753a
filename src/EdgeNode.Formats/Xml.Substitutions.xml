<!-- A workbook's XML is read with document types prohibited, and the trimmer cannot see that. This is the way into their parser and the schema types. -->
<linker>
  <assembly fullname="System.Private.Xml">
    <type fullname="System.Xml.DtdParser">
      <method signature="System.Xml.IDtdParser Create()" body="remove" />
    </type>
  </assembly>
</linker>
