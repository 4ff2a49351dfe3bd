using System.Globalization;
using System.Text;
using GlmDerive.Foundation;

namespace GlmDerive.Compiler;

/// <summary>
/// A value in a model file. The C# compiler lends a generator no JSON library. Asking for what is not there refuses
/// the file, by the name of the entry.
/// </summary>
/// <param name="Key">The entry that holds it.</param>
/// <param name="Content">Null, a bool, a double, a string, a list of values, or a dictionary of them.</param>
internal readonly record struct Json(string Key, object? Content)
{
    private const int MostDepth = 64;

    public bool IsNull => Content is null;

    public string Text => As<string>();

    public string? OptionalText => IsNull ? null : Text;

    /// <summary>JSON has no number for Inf, -Inf and NaN, so they are those texts.</summary>
    public double Number =>
        Content switch
        {
            "Inf" => double.PositiveInfinity,
            "-Inf" => double.NegativeInfinity,
            "NaN" or "NA" => double.NaN,
            _ => As<double>(),
        };

    /// <summary>None where the entry is absent.</summary>
    public IReadOnlyList<Json> Items => IsNull ? [] : As<List<Json>>();

    public string[] Texts => [.. Items.Select(item => item.Text)];

    public double[] Numbers => [.. Items.Select(item => item.Number)];

    /// <summary>A member; null where it or this is absent.</summary>
    public Json this[string key] =>
        !IsNull && As<Dictionary<string, Json>>().TryGetValue(key, out Json member) ? member : new(key, null);

    public static Json Parse(string text)
    {
        var parser = new Parser(text);
        Json root = parser.Read("the file", 0);
        return parser.Next() == '\0' && parser.IsAtEnd ? root : throw parser.Invalid();
    }

    /// <summary>The library's checksum of a model file, in which a member can be left out.</summary>
    public ulong Hash(string? leftOut = null) =>
        Content switch
        {
            Dictionary<string, Json> members => members
                .Where(member => member.Key != leftOut)
                .Aggregate(5UL, (sum, member) => sum + Hashing.Mix(Hashing.Of(member.Key), member.Value.Hash())),
            List<Json> items => items.Aggregate(4UL, (hash, item) => Hashing.Mix(hash, item.Hash())),
            string text => Hashing.Of(text),
            double number => Hashing.Mix(3, number == 0 ? 0 : (ulong)BitConverter.DoubleToInt64Bits(number)),
            bool flag => flag ? 1UL : 0,
            _ => 2,
        };

    public ExportException Malformed() => ExportException.Damaged($"its entry '{Key}' is absent or malformed");

    private T As<T>() => Content is T content ? content : throw Malformed();

    private sealed class Parser(string text)
    {
        private int at;

        public bool IsAtEnd => at >= text.Length;

        /// <summary>The next character that is no space, which is not yet taken; 0 at the end.</summary>
        public char Next()
        {
            while (!IsAtEnd && text[at] is ' ' or '\n' or '\r' or '\t' or '\uFEFF')
            {
                at++;
            }

            return IsAtEnd ? '\0' : text[at];
        }

        public ExportException Invalid() =>
            ExportException.Damaged(
                "it is cut short, or not valid JSON, at line "
                    + (1 + text.Take(at).Count(letter => letter == '\n')).ToString(CultureInfo.InvariantCulture)
            );

        public Json Read(string key, int depth) =>
            new(
                key,
                Next() switch
                {
                    _ when depth > MostDepth => throw Invalid(),
                    '{' => Members(depth),
                    '[' => Items(key, depth),
                    '"' => Quoted(),
                    _ => Word(),
                }
            );

        private bool Takes(char letter)
        {
            bool isNext = Next() == letter;
            at += isNext ? 1 : 0;
            return isNext;
        }

        private bool HasMore(bool isFirst, char end) => !Takes(end) && (isFirst || Takes(',') ? true : throw Invalid());

        private Dictionary<string, Json> Members(int depth)
        {
            Dictionary<string, Json> members = [];
            for (at++; HasMore(members.Count == 0, '}');)
            {
                string key = Quoted();
                members[key] = Takes(':') && !members.ContainsKey(key) ? Read(key, depth + 1) : throw Invalid();
            }

            return members;
        }

        private List<Json> Items(string key, int depth)
        {
            List<Json> items = [];
            for (at++; HasMore(items.Count == 0, ']');)
            {
                items.Add(Read(key, depth + 1));
            }

            return items;
        }

        private object? Word()
        {
            int start = at;
            while (!IsAtEnd && (char.IsLetterOrDigit(text[at]) || text[at] is '+' or '-' or '.'))
            {
                at++;
            }

            return text.Substring(start, at - start) switch
            {
                "null" => null,
                "true" => true,
                "false" => false,
                var word when double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) =>
                    x,
                _ => throw Invalid(),
            };
        }

        private string Quoted()
        {
            StringBuilder content = Takes('"') ? new() : throw Invalid();
            for (char letter; (letter = Take()) != '"';)
            {
                content.Append(letter == '\\' ? Escaped() : letter);
            }

            return content.ToString();
        }

        private char Take() => IsAtEnd ? throw Invalid() : text[at++];

        private char Escaped() =>
            Take() is var letter && "\"\\/bfnrt".IndexOf(letter) is >= 0 and var index ? "\"\\/\b\f\n\r\t"[index]
            : letter == 'u'
            && int.TryParse(
                new string([Take(), Take(), Take(), Take()]),
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture,
                out int code
            )
                ? (char)code
            : throw Invalid();
    }
}
