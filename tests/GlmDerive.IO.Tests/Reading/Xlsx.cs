using System.Globalization;
using System.IO.Compression;
using System.Xml.Linq;

namespace GlmDerive.IO.Tests.Reading;

/// <summary>Writes the least that makes a workbook. A text that starts with # is an error value.</summary>
internal static class Xlsx
{
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private static readonly XNamespace Package = "http://schemas.openxmlformats.org/package/2006/relationships";

    public static byte[] Of(params Sheet[] sheets)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Add(
                "xl/workbook.xml",
                new(
                    Main + "workbook",
                    new XElement(
                        Main + "sheets",
                        sheets.Select(
                            (sheet, i) =>
                                Element(
                                    Main + "sheet",
                                    ("name", sheet.Name),
                                    ("sheetId", i + 1),
                                    ((XNamespace)Relations + "id", $"s{i}")
                                )
                        )
                    )
                )
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                new(
                    Package + "Relationships",
                    Relation("styles", "styles"),
                    sheets.Select((_, i) => Relation($"s{i}", "worksheet"))
                )
            );
            Add(
                "xl/styles.xml",
                new(
                    Main + "styleSheet",
                    new XElement(
                        Main + "cellXfs",
                        Element(Main + "xf", ("numFmtId", 0)),
                        Element(Main + "xf", ("numFmtId", 14), ("applyNumberFormat", 1))
                    )
                )
            );
            foreach (var (i, sheet) in sheets.Index())
            {
                var rows = sheet.Rows.Select(
                    (row, r) =>
                        new XElement(
                            Main + "row",
                            new XAttribute("r", r + 1),
                            row.Select((value, c) => Cell($"{(char)('A' + c)}{r + 1}", value))
                        )
                );
                Add(
                    $"xl/s{i}.xml",
                    new(
                        Main + "worksheet",
                        new XElement(Main + "sheetData", rows),
                        sheet.Merged is null
                            ? null
                            : new XElement(Main + "mergeCells", Element(Main + "mergeCell", ("ref", sheet.Merged)))
                    )
                );
            }

            void Add(string name, XElement root)
            {
                using var entry = zip.CreateEntry(name).Open();
                root.Save(entry, SaveOptions.DisableFormatting);
            }
        }

        return bytes.ToArray();
    }

    private static XElement Element(XName name, params (XName Name, object Value)[] attributes) =>
        new(name, attributes.Select(a => new XAttribute(a.Name, a.Value)));

    private static XElement Relation(string id, string type) =>
        Element(Package + "Relationship", ("Id", id), ("Type", $"{Relations}/{type}"), ("Target", $"{id}.xml"));

    private static XElement? Cell(string place, object? value) =>
        value is null
            ? null
            : new(
                Main + "c",
                new XAttribute("r", place),
                (object[])(
                    value switch
                    {
                        string and ['#', ..] => [new XAttribute("t", "e"), new XElement(Main + "v", value)],
                        string =>
                        [
                            new XAttribute("t", "inlineStr"),
                            new XElement(Main + "is", new XElement(Main + "t", value)),
                        ],
                        bool flag => [new XAttribute("t", "b"), new XElement(Main + "v", flag ? 1 : 0)],
                        DateTime date => [new XAttribute("s", 1), new XElement(Main + "v", date.ToOADate())],
                        _ => [new XElement(Main + "v", Convert.ToDouble(value, CultureInfo.InvariantCulture))],
                    }
                )
            );

    internal sealed record Sheet(string Name, object?[][] Rows, string? Merged = null);
}
