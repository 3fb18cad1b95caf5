using System.Runtime.Versioning;
using EitCluster.Protocol;

namespace EitCluster.Tests.Protocol;

public sealed class CredentialsTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public CredentialsTests()
    {
        Credentials.Generate(folder["ours"]);
        Credentials.Generate(folder["theirs"]);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Only_our_own_certificate_is_trusted()
    {
        Credentials ours = Credentials.Load(folder["ours"]), theirs = Credentials.Load(folder["theirs"]);

        Assert.True(ours.Trusts(ours.Node));
        Assert.False(ours.Trusts(theirs.Node));
        Assert.False(ours.Trusts(theirs.Authority));
        Assert.False(ours.Trusts(null));
    }

    [LinuxFact]
    [SupportedOSPlatform("linux")]
    public void The_private_key_is_readable_by_its_owner_only() =>
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(folder["ours/node.key"]));

    [Fact]
    public void Credentials_are_never_overwritten()
    {
        string key = File.ReadAllText(folder["ours/node.key"]);

        Assert.Throws<InputException>(() => Credentials.Generate(folder["ours"]));
        Assert.Equal(key, File.ReadAllText(folder["ours/node.key"]));
    }

    [Theory]
    [InlineData("ca.crt")]
    [InlineData("node.crt")]
    [InlineData("node.key")]
    public void A_foreign_empty_or_missing_file_is_bad_input(string name)
    {
        string path = folder["ours/" + name];
        Action[] mishaps =
        [
            () => File.Copy(folder["theirs/" + name], path, overwrite: true),
            () => File.WriteAllText(path, ""),
            () => File.Delete(path),
        ];

        foreach (Action mishap in mishaps)
        {
            mishap();
            var refusal = Assert.Throws<InputException>(() => Credentials.Load(folder["ours"]));
            Assert.Contains("eit keygen", refusal.Message);
        }
    }

    [Fact]
    public void Files_that_passed_through_Windows_still_load()
    {
        foreach (string path in Directory.GetFiles(folder["ours"]))
            File.WriteAllText(path, File.ReadAllText(path).ReplaceLineEndings("\r\n"), System.Text.Encoding.Unicode);

        Assert.True(Credentials.Load(folder["ours"]).Node.HasPrivateKey);
    }
}
