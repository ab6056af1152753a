<!--
  The store asks LiteDB only for rows in the order of their keys, and mends damage by itself. The trimmer cannot see that, since LiteDB finds
  its functions by reflection. These are the ways into the regular expression engines, sorting, the system collections and rebuilding.
-->
<linker>
  <assembly fullname="LiteDB">
    <type fullname="LiteDB.BsonExpressionMethods">
      <method signature="LiteDB.BsonValue IS_MATCH(LiteDB.BsonValue,LiteDB.BsonValue)" body="remove" />
      <method signature="LiteDB.BsonValue MATCH(LiteDB.BsonValue,LiteDB.BsonValue,LiteDB.BsonValue)" body="remove" />
      <method signature="System.Collections.Generic.IEnumerable`1&lt;LiteDB.BsonValue&gt; SPLIT(LiteDB.BsonValue,LiteDB.BsonValue)" body="remove" />
      <method signature="System.Collections.Generic.IEnumerable`1&lt;LiteDB.BsonValue&gt; SPLIT(LiteDB.BsonValue,LiteDB.BsonValue,LiteDB.BsonValue)" body="remove" />
      <method signature="LiteDB.BsonValue JSON(LiteDB.BsonValue)" body="remove" />
    </type>
    <type fullname="LiteDB.Engine.BasePipe">
      <method signature="System.Collections.Generic.IEnumerable`1&lt;LiteDB.BsonDocument&gt; OrderBy(System.Collections.Generic.IEnumerable`1&lt;LiteDB.BsonDocument&gt;,LiteDB.BsonExpression,System.Int32,System.Int32,System.Int32)" body="remove" />
    </type>
    <type fullname="LiteDB.Engine.GroupByPipe">
      <method signature="System.Collections.Generic.IEnumerable`1&lt;LiteDB.BsonDocument&gt; Pipe(System.Collections.Generic.IEnumerable`1&lt;LiteDB.Engine.IndexNode&gt;,LiteDB.Engine.QueryPlan)" body="remove" />
    </type>
    <type fullname="LiteDB.Engine.LiteEngine">
      <method signature="System.Void InitializeSystemCollections()" body="stub" />
      <method signature="System.Void Recovery(LiteDB.Collation)" body="remove" />
    </type>
  </assembly>
  <!-- LiteDB makes the store's conditions into calls, constants and parameters, so the interpreter needs no other kind of expression. -->
  <assembly fullname="System.Linq.Expressions">
    <type fullname="System.Linq.Expressions.Interpreter.LightCompiler">
      <method signature="System.Void CompileBinaryExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileCoalesceBinaryExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileUnaryExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileConvertUnaryExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileQuoteUnaryExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileSwitchExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileTryExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileLoopExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileGotoExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileNewExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileListInitExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileMemberInitExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileTypeIsExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileInvocationExpression(System.Linq.Expressions.Expression)" body="remove" />
      <method signature="System.Void CompileLambdaExpression(System.Linq.Expressions.Expression)" body="remove" />
    </type>
  </assembly>
</linker>
