using System.Text.Json;
using System.Text.Json.Serialization;

namespace Cnm;

/// <summary>How settings are written in model files and sweep state.</summary>
internal static class CnmJson
{
    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false), new ArrayConverter() },
    };

    private sealed class ArrayConverter : JsonConverter<SensorArray>
    {
        public override SensorArray Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            SensorArray.Parse(reader.GetString()!);

        public override void Write(Utf8JsonWriter writer, SensorArray value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
