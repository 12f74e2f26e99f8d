namespace Cnm.Sweeps;

/// <summary>How to reach a cluster. It is a class, so that printing it shows no secret.</summary>
public sealed class ClusterOptions
{
    /// <summary><c>host:port[,password=…][,ssl=true]</c>, or <c>redis[s]://[user:password@]host:port</c>.</summary>
    public required string Redis { get; init; }

    /// <summary>Redis's password, if the address has none.</summary>
    public string? RedisPassword { get; init; }

    /// <summary>A PKCS #12 or PEM file with a certificate and its key. With one, silos and clients use mutual TLS.</summary>
    public string? CertificatePath { get; init; }

    /// <summary>The password of that file.</summary>
    public string? CertificatePassword { get; init; }

    /// <summary>
    /// The certificate of the authority that signs the members' and Redis's. Without one, all members share one certificate.
    /// </summary>
    public string? AuthorityPath { get; init; }
}
