using System.Text;

namespace GlmDerive.IO.Tests;

/// <summary>A test class with a folder of its own to write data files in.</summary>
public abstract class DataFolder : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("glmderive-data-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Numbers as <c>x=1|NA</c> and text as <c>g:a|NA</c>, with a space between columns.</summary>
    protected static string Show(Table table) =>
        string.Join(
            ' ',
            table.Columns.Select(column =>
                column.Name
                + (column.IsText ? ':' : '=')
                + string.Join('|', Enumerable.Range(0, column.Length).Select(row => column.GetText(row) ?? "NA"))
            )
        );

    protected static string Codes(IEnumerable<GlmWarning> warnings) =>
        string.Join(' ', warnings.Select(warning => warning.Code));

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Write(string text, string name = "data.csv") => Write(Encoding.UTF8.GetBytes(text), name);

    protected string Write(byte[] bytes, string name = "data.csv")
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    /// <summary>The message of a refusal, without the folder.</summary>
    protected string Refusal(Func<object> action) =>
        Assert
            .Throws<GlmInputException>(action)
            .Message.Replace(Folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);

    /// <summary>The refusal that reading a file, or using all its columns in a model, meets.</summary>
    protected string RefusalOf(string path, string formula = "~ .") =>
        Refusal(() => Designs.Design.Learn(formula, TableFile.Open(path).ReadFor(formula), new([], null), default));
}
