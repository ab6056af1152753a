namespace EdgeNode.Web.Rpc;

/// <summary>One method of the API.</summary>
/// <param name="Name">What a request calls it.</param>
/// <param name="Parameters">Their names, in the order in which they are given by position.</param>
/// <param name="CallAsync">Gives the result as JSON.</param>
internal sealed record Method(string Name, string[] Parameters, Func<Arguments, CancellationToken, Task<byte[]>> CallAsync)
{
    public Method(string name, string[] parameters, Func<Arguments, byte[]> call)
        : this(name, parameters, (arguments, _) => Task.FromResult(call(arguments)))
    {
    }
}
