using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RenderFarm.TestSupport;

/// <summary>A certificate authority that no system trusts, with the files that a broker and its clients need.</summary>
public sealed class PrivateAuthority : IDisposable
{
    private readonly TempFolder folder = new();

    public PrivateAuthority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Test authority", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        Certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-9), DateTimeOffset.UtcNow.AddDays(9));
        File.WriteAllText(PemPath, Certificate.ExportCertificatePem());
    }

    public X509Certificate2 Certificate { get; }

    public string PemPath => folder["ca.pem"];

    public X509Certificate2 Issue(string host, int daysLeft = 1, string usage = "1.3.6.1.5.5.7.3.1")
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={host}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(host);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(usage)], critical: false));
        using X509Certificate2 signed =
            request.Create(Certificate, DateTimeOffset.UtcNow.AddDays(-5), DateTimeOffset.UtcNow.AddDays(daysLeft), [1]);
        return signed.CopyWithPrivateKey(key);
    }

    /// <summary>The lines of rabbitmq.conf that serve TLS as "localhost" on this port.</summary>
    public string[] Listener(int port)
    {
        using X509Certificate2 server = Issue("localhost");
        File.WriteAllText(folder["server.pem"], server.ExportCertificatePem());
        File.WriteAllText(folder["server.key"], server.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem());
        return
        [
            $"listeners.ssl.1 = 127.0.0.1:{port}",
            $"ssl_options.certfile = {folder["server.pem"]}",
            $"ssl_options.keyfile = {folder["server.key"]}",
        ];
    }

    public void Dispose()
    {
        Certificate.Dispose();
        folder.Dispose();
    }
}
