using System.Globalization;
using System.Text;

namespace GlmDerive.Compiler;

/// <summary>Makes names of any text, none of them twice and none a word that the language has taken.</summary>
internal sealed class Names(IEnumerable<string> reserved)
{
    /// <summary>With a prefix and a number, it is within the 63 bytes of a name in PostgreSQL.</summary>
    private const int Longest = 50;

    private readonly HashSet<string> taken = [.. reserved];

    /// <summary><c>VehAge</c>, <c>veh_age</c> and <c>VEH AGE</c> all give <c>vehAge</c>.</summary>
    public static string Camel(string text)
    {
        string name = Pascal(text);
        return char.ToLowerInvariant(name[0]) + name.Substring(1);
    }

    public static string Pascal(string text) =>
        Started(string.Concat(Words(text).Select(CSharpText.Capitalised)), "Value");

    /// <summary>In ASCII alone.</summary>
    public static string Snake(string text) =>
        Started(string.Join("_", Words(new([.. text.Select(letter => letter < 128 ? letter : ' ')]))), "value");

    public string Take(string wanted)
    {
        string name = wanted;
        for (int number = 2; !taken.Add(name); number++)
        {
            name = wanted + (char.IsDigit(wanted[^1]) ? "_" : "") + number.ToString(CultureInfo.InvariantCulture);
        }

        return name;
    }

    private static string Started(string name, string otherwise) =>
        name.Length == 0
            ? otherwise
            : (char.IsDigit(name[0]) ? "_" : "") + name.Substring(0, Math.Min(name.Length, Longest));

    /// <summary>
    /// In lower case. A capital starts a word after a small letter or a digit, or before a small one.
    /// </summary>
    private static IEnumerable<string> Words(string text)
    {
        var words = new StringBuilder();
        for (int i = 0; i < text.Length; i++)
        {
            bool starts =
                i > 0
                && char.IsUpper(text[i])
                && (!char.IsUpper(text[i - 1]) || (i + 1 < text.Length && char.IsLower(text[i + 1])));
            words
                .Append(starts ? " " : "")
                .Append(char.IsLetterOrDigit(text[i]) ? char.ToLowerInvariant(text[i]) : ' ');
        }

        return words.ToString().Split([' '], StringSplitOptions.RemoveEmptyEntries);
    }
}
