using System.Text.Json;

namespace EitCluster.Coordinator.Evaluations;

/// <summary>A request that UM-Bridge answers with an error.</summary>
/// <param name="type">The protocol's name for it.</param>
internal sealed class BridgeException(string type, string message, int status = 400) : Exception(message)
{
    public string Type => type;

    public int Status => status;

    public static BridgeException Invalid(string message, int status = 400) => new("InvalidInput", message, status);
}

/// <summary>
/// The body of a UM-Bridge request. Keys that are not asked for, such as <c>config</c>, may hold anything.
/// </summary>
internal readonly struct BridgeRequest(JsonElement body)
{
    /// <summary>Compared as it was sent, for a faulty escape cannot be decoded.</summary>
    public bool Names(string model) =>
        this["name"] is { ValueKind: JsonValueKind.String } name && name.GetRawText() == $"\"{model}\"";

    private JsonElement this[string key] =>
        body.ValueKind == JsonValueKind.Object && body.TryGetProperty(key, out JsonElement value) ? value : default;

    /// <summary>The model's one input.</summary>
    public double[] Input(int length) =>
        this["input"] is { ValueKind: JsonValueKind.Array } inputs && inputs.GetArrayLength() == 1
            ? Numbers(inputs[0], "input[0]", length)
            : throw BridgeException.Invalid($"input must be a list that holds one list of {length} numbers.");

    /// <summary>What a derivative is applied to, once it is known to be of the one output by the one input.</summary>
    public double[] Operand(string key, int length)
    {
        foreach (string index in (string[])["outWrt", "inWrt"])
        {
            if (this[index] is not { ValueKind: JsonValueKind.Number } value || value.GetDouble() != 0)
                throw BridgeException.Invalid($"{index} must be 0: the model has one input and one output.");
        }

        return Numbers(this[key], key, length);
    }

    private static double[] Numbers(JsonElement list, string name, int length)
    {
        // R's and MATLAB's encoders write a list of one number as that number.
        if (length == 1 && list.ValueKind == JsonValueKind.Number)
            return [Number(list, 0)];
        if (list.ValueKind != JsonValueKind.Array || list.GetArrayLength() != length)
        {
            throw BridgeException.Invalid($"{name} must be a list of {length} numbers"
                + (list.ValueKind == JsonValueKind.Array ? $", but has {list.GetArrayLength()}." : "."));
        }

        return [.. list.EnumerateArray().Select(Number)];

        double Number(JsonElement item, int k) =>
            item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out double number) && double.IsFinite(number)
                ? number
                : throw BridgeException.Invalid($"{name}: value {k + 1} is not a finite number.");
    }
}
