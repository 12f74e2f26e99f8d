namespace Cnm.IO;

/// <summary>Tells an ML.NET zip from a .cnm file or a model's name, without loading ML.NET.</summary>
internal static class ZipSignature
{
    private static ReadOnlySpan<byte> Signature => "PK\u0003\u0004"u8;

    public static bool Starts(ReadOnlySpan<byte> content) => content.StartsWith(Signature);

    public static bool StartsFile(string path)
    {
        // A pipe has no length. It is never opened here, since it can be read only once, and ML.NET must seek.
        if (!File.Exists(path) || new FileInfo(path).Length < Signature.Length)
            return false;

        using FileStream file = File.OpenRead(path);
        Span<byte> head = stackalloc byte[Signature.Length];
        return file.CanSeek && file.Read(head) == head.Length && Starts(head);
    }
}
