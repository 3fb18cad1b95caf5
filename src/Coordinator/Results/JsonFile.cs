using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using EitCluster.Storage;

namespace EitCluster.Coordinator.Results;

/// <summary>Writes strict JSON that people can read too.</summary>
internal static class JsonFile
{
    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };

    /// <summary>JSON has no NaN or infinity, so those become null.</summary>
    public static string Text(JsonObject content) => Finite(content)!.ToJsonString(Layout) + "\n";

    public static void Write(string path, JsonObject content) => AtomicFile.WriteText(path, Text(content));

    private static JsonNode? Finite(JsonNode? node) => node switch
    {
        JsonObject members => new JsonObject(members.Select(m => KeyValuePair.Create(m.Key, Finite(m.Value)))),
        JsonArray items => new JsonArray([.. items.Select(Finite)]),
        JsonValue value when value.TryGetValue(out double number) && !double.IsFinite(number) => null,
        _ => node?.DeepClone(),
    };
}
