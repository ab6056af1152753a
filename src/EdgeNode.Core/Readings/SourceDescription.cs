using System.Security.Cryptography;
using System.Text;

namespace EdgeNode.Core;

/// <summary>What a stream's declaration says of one source: every key of its table, so that no setting can change unseen.</summary>
internal sealed class SourceDescription
{
    /// <summary>A command's arguments may hold a password, so only a digest too short to confirm a guess stands for them.</summary>
    private const int DigestDigits = 6;

    /// <summary>These keep a declaration within one batch. Whatever is beyond them stands as a digest too.</summary>
    private const int MaxFields = 100;
    private const int MaxKeyChars = 80;
    private const int MaxTextChars = 160;

    private readonly SortedDictionary<string, string> fields = new(StringComparer.Ordinal);

    /// <param name="table">The <c>[[source]]</c>.</param>
    /// <param name="replaced">Fields to add or replace. One whose text is null is left out.</param>
    public SourceDescription(SettingsTable table, params (string Key, string? Text)[] replaced)
    {
        IEnumerable<(string Key, string? Text)> all = replaced.Concat(table.Flatten().Select(field => (field.Key, Text: (string?)field.Text)));
        var rest = new StringBuilder();

        // A verifier must see whether values can be discarded, so those keys go first.
        foreach ((string key, string? text) in all.DistinctBy(field => field.Key).Where(field => field.Text is not null).OrderBy(field => !IsBound(field.Key)))
        {
            if (fields.Count < MaxFields && key.Length <= MaxKeyChars)
            {
                fields[key] = key == "command" || text!.Length > MaxTextChars ? Digest(text!) : text;
            }
            else
            {
                rest.Append(key).Append('=').Append(text).Append('\n');
            }
        }

        if (rest.Length > 0)
        {
            fields["more"] = Digest(rest.ToString());
        }
    }

    public IReadOnlyDictionary<string, string> Fields => fields;

    private static bool IsBound(string key) => key.EndsWith(".min", StringComparison.Ordinal) || key.EndsWith(".max", StringComparison.Ordinal);

    private static string Digest(string text) => $"digest {Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..DigestDigits]}";
}
