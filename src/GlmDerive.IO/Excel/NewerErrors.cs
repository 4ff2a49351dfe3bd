using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using GlmDerive.IO.Sources;

namespace GlmDerive.IO.Excel;

/// <summary>
/// Finds the error cells of an .xlsx sheet. The library knows only the classic errors, and gives #SPILL! or #CALC! as
/// an empty cell.
/// </summary>
internal static class NewerErrors
{
    private const int Letters = 26;

    /// <summary>The text of each error, by its row and column from 0.</summary>
    public static Dictionary<(int Row, int Column), string> Find(DataFile file, string sheetName)
    {
        if (file.Head(2) is not [(byte)'P', (byte)'K'])
        {
            return [];
        }

        using var zip = new ZipArchive(file.Open());
        return SheetEntry(zip, sheetName) is { } sheet && MayHoldErrors(sheet) ? Read(sheet) : [];
    }

    private static ZipArchiveEntry? SheetEntry(ZipArchive zip, string sheetName)
    {
        var id = Elements("xl/workbook.xml", "sheet")
            .Where(sheet => Attribute(sheet, "name") == sheetName)
            .Select(sheet => Attribute(sheet, "id"))
            .FirstOrDefault();
        var target = Elements("xl/_rels/workbook.xml.rels", "Relationship")
            .Where(link => Attribute(link, "Id") == id)
            .Select(link => Attribute(link, "Target"))
            .FirstOrDefault();
        return target is null ? null : Entry(target is ['/', .. var path] ? path : "xl/" + target);

        ZipArchiveEntry? Entry(string path) =>
            zip.Entries.FirstOrDefault(entry =>
                entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase)
            );

        IEnumerable<XElement> Elements(string path, string name)
        {
            using var stream = Entry(path)?.Open();
            using var xml = stream is null ? null : XmlReader.Create(stream);
            return xml is null
                ? []
                : XDocument.Load(xml).Descendants().Where(element => element.Name.LocalName == name);
        }

        static string? Attribute(XElement element, string name) =>
            element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;
    }

    /// <summary>
    /// Every error starts with a #, which most sheets lack. Looking for it is far quicker than parsing them.
    /// </summary>
    private static bool MayHoldErrors(ZipArchiveEntry sheet)
    {
        using var stream = sheet.Open();
        return DataFile.Pieces(stream).Any(piece => piece.Span.Contains((byte)'#'));
    }

    private static Dictionary<(int Row, int Column), string> Read(ZipArchiveEntry sheet)
    {
        var errors = new Dictionary<(int Row, int Column), string>();
        using var stream = sheet.Open();
        using var xml = XmlReader.Create(stream);
        var (row, column, isError) = (-1, -1, false);
        while (xml.Read())
        {
            // A row or a cell without a reference follows the one before.
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case "row":
                    (row, column) = (
                        xml["r"] is { } number ? int.Parse(number, CultureInfo.InvariantCulture) - 1 : row + 1,
                        -1
                    );
                    break;
                case "c":
                    (column, isError) = (xml["r"] is { } reference ? ColumnOf(reference) : column + 1, xml["t"] == "e");
                    break;
                case "v" when isError && !xml.IsEmptyElement && xml.Read() && xml.Value is not "#N/A":
                    errors[(row, column)] = xml.Value;
                    break;
            }
        }

        return errors;
    }

    private static int ColumnOf(string reference) =>
        reference
            .TakeWhile(char.IsAsciiLetter)
            .Aggregate(0, (column, letter) => (column * Letters) + char.ToUpperInvariant(letter) - 'A' + 1) - 1;
}
