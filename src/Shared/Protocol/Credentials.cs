using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Serilog;

namespace EitCluster.Protocol;

/// <summary>
/// A cluster's TLS identity: a private authority, and one certificate from it that every node shows, as server and as
/// client. Host names are not checked: holding the key is what makes a node one of ours, wherever it runs.
/// </summary>
internal sealed record Credentials(X509Certificate2 Authority, X509Certificate2 Node)
{
    private const string AuthorityFile = "ca.crt", CertificateFile = "node.crt", KeyFile = "node.key";
    private const string ServerUsage = "1.3.6.1.5.5.7.3.1", ClientUsage = "1.3.6.1.5.5.7.3.2";
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>For clients of the status page that insist on checking a name.</summary>
    private const string ServerName = "eitcluster";

    private long quietUntil;

    /// <summary>
    /// Writes new credentials. The authority's key is thrown away, so nobody can add a certificate later.
    /// </summary>
    public static void Generate(string folder)
    {
        if (new[] { AuthorityFile, CertificateFile, KeyFile }.Any(name => File.Exists(Path.Combine(folder, name))))
        {
            throw new InputException(
                $"{folder} already holds credentials, which nodes may be using. Choose another folder.");
        }

        // A day's grace allows for machines whose clocks run behind.
        DateTimeOffset from = DateTimeOffset.UtcNow.AddDays(-1), until = from.AddYears(10);
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using ECDsa nodeKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        string name = $"CN=EitCluster authority {RandomNumberGenerator.GetHexString(8)}";
        var request = new CertificateRequest(name, authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        using X509Certificate2 authority = request.CreateSelfSigned(from, until);

        request = new CertificateRequest("CN=EitCluster node", nodeKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, true));
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([new Oid(ServerUsage), new Oid(ClientUsage)], critical: false));
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(ServerName);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 node = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(16));

        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(folder)
            : Directory.CreateDirectory(folder, OwnerOnly | UnixFileMode.UserExecute);
        WritePrivately(Path.Combine(folder, KeyFile), nodeKey.ExportPkcs8PrivateKeyPem());
        WritePrivately(Path.Combine(folder, CertificateFile), node.ExportCertificatePem());
        WritePrivately(Path.Combine(folder, AuthorityFile), authority.ExportCertificatePem());
    }

    public static Credentials Load(string folder)
    {
        string key = Path.Combine(folder, KeyFile);
        Credentials credentials;
        try
        {
            X509Certificate2 node = X509Certificate2.CreateFromPemFile(Path.Combine(folder, CertificateFile), key);

            // Windows' TLS cannot use a key that came straight from PEM.
            if (OperatingSystem.IsWindows())
                node = X509CertificateLoader.LoadPkcs12(node.Export(X509ContentType.Pfx), null);
            credentials = new Credentials(
                X509Certificate2.CreateFromPem(File.ReadAllText(Path.Combine(folder, AuthorityFile))), node);
        }
        catch (Exception fault) when (
            fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"--credentials {folder}: {fault.Message} Give a whole folder that \"eit keygen\" wrote.", fault);
        }

        if (!credentials.Trusts(credentials.Node))
        {
            throw new InputException(
                $"--credentials {folder}: {CertificateFile} has expired or is not from {AuthorityFile}. Check this "
                + "machine's clock, or run \"eit keygen\" again.");
        }

        if (!OperatingSystem.IsWindows() && File.GetUnixFileMode(key).HasFlag(UnixFileMode.OtherRead))
            Log.Warning("Every user can read {Key} and so join the cluster. Run chmod 600 on it.", key);
        return credentials;
    }

    /// <summary>Whether the certificate comes from our authority. The machine's own roots count for nothing.</summary>
    public bool Trusts(X509Certificate2? peer)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(Authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return peer is not null && chain.Build(peer);
    }

    /// <summary>
    /// The same, with a warning if not: at most one a minute, since a stranger tries again and again.
    /// </summary>
    public bool Admits(X509Certificate? peer)
    {
        if (Trusts(peer as X509Certificate2))
            return true;
        if (Environment.TickCount64 >= quietUntil)
        {
            quietUntil = Environment.TickCount64 + 60_000;
            Log.Warning("Refused a peer that does not have this cluster's credentials.");
        }

        return false;
    }

    /// <summary>
    /// The mode is set as the file is made, so that there is no moment at which others could open it.
    /// </summary>
    private static void WritePrivately(string path, string pem)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = OwnerOnly;
        using var writer = new StreamWriter(path, options);
        writer.Write(pem + "\n");
    }
}
