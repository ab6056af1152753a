using System.Text;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage;

/// <summary>A value that some part of the node keeps under a name, or with null its removal. Names that begin "store" are the store's.</summary>
internal readonly record struct StateChange(string Name, byte[]? Value);

/// <summary>Small values that the parts of a node keep under names of their own.</summary>
internal sealed class StateView(StoreAccess access)
{
    public byte[]? Read(string name) => access.Read(store => store.Volumes.Active.Get(Tables.State, Tables.Key(name)));

    /// <summary>The values whose names begin with a prefix, in the order of the names' bytes.</summary>
    public List<(string Name, byte[] Value)> ReadAll(string prefix) =>
        access.Read(store => store.Volumes.Active.Scan(Tables.State, Tables.Key(prefix)).Select(row => (Encoding.UTF8.GetString(row.Key), row.Value)).ToList());

    public void Write(params IReadOnlyList<StateChange> changes) => access.Write(store => Apply(store, changes));

    /// <summary>Makes the changes part of another view's commit.</summary>
    public static void Apply(OpenStore store, IReadOnlyList<StateChange> changes)
    {
        foreach ((string name, byte[]? value) in changes)
        {
            if (value is null)
            {
                store.Volumes.Active.Delete(Tables.State, Tables.Key(name));
            }
            else
            {
                store.Volumes.Active.Put(Tables.State, Tables.Key(name), value);
            }
        }
    }
}
