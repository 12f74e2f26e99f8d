using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Cnm.Cli;

/// <summary>One object a line. What does not apply is left out, and a number that JSON cannot hold is null.</summary>
internal sealed class JsonLinesWriter : ResultWriter
{
    private readonly System.Buffers.ArrayBufferWriter<byte> buffer = new();

    public override void Write(params (string Name, object? Value)[] row)
    {
        buffer.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            foreach ((string name, object? value) in row)
            {
                if (value is null)
                    continue;
                json.WritePropertyName(name);
                WriteValue(json, value);
            }

            json.WriteEndObject();
        }

        Output.Write(buffer.WrittenSpan);
        WriteLine("");
    }

    private static void WriteValue(Utf8JsonWriter json, object value)
    {
        switch (value)
        {
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int or long:
                json.WriteNumberValue(Convert.ToInt64(value, CultureInfo.InvariantCulture));
                break;
            case double real when double.IsFinite(real):
                json.WriteNumberValue(real);
                break;
            case double:
                json.WriteNullValue();
                break;
            case System.Collections.IEnumerable list:
                json.WriteStartArray();
                foreach (object item in list)
                    WriteValue(json, item);
                json.WriteEndArray();
                break;
            default:
                json.WriteStringValue(Convert.ToString(value, CultureInfo.InvariantCulture));
                break;
        }
    }
}
