namespace GlmDerive.Compiler.Tests;

/// <summary>Shows any change in the generated source. The other tests say whether it is right.</summary>
public class SnapshotTests
{
    public static TheoryData<string> Catalogue =>
        [.. Corpus.CatalogueNames, .. Corpus.DistributionNames, .. Corpus.LinkNames];

    [Theory]
    [MemberData(nameof(Catalogue))]
    public Task Source(string name) =>
        Verify(Corpus.Compile(name).Source!).UseDirectory("Snapshots").UseFileName(Corpus.Compile(name).ClassName!);
}
