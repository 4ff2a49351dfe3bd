namespace GlmDerive.IO.Sources;

/// <summary>
/// What spreadsheets write for a formula that failed. #N/A is not among them: it stands for a missing value.
/// </summary>
internal static class SpreadsheetErrors
{
    private static readonly string[] All =
    [
        "#DIV/0!",
        "#REF!",
        "#VALUE!",
        "#NAME?",
        "#NUM!",
        "#NULL!",
        "#SPILL!",
        "#CALC!",
        "#FIELD!",
        "#BLOCKED!",
        "#CONNECT!",
        "#BUSY!",
        "#UNKNOWN!",
        "#PYTHON!",
        "#GETTING_DATA",
        "#ERROR!",
    ];

    public static bool Contains(string text) => text is ['#', ..] && Array.IndexOf(All, text) >= 0;
}
