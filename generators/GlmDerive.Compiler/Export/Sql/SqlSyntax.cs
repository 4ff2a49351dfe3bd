using System.Globalization;

namespace GlmDerive.Compiler;

/// <summary>How a dialect names values for later steps without adding them to the result.</summary>
internal enum SqlStaging
{
    /// <summary>A lateral join for each stage.</summary>
    Joins,

    /// <summary>A query around the last for each stage; the outermost leaves the steps out.</summary>
    Nesting,

    /// <summary>A correlated subquery with a common table expression for each stage.</summary>
    Subquery,
}

/// <summary>What sets one database's SQL apart. In the templates, {0} is a column.</summary>
public sealed class SqlSyntax
{
    private const string IsoDate = "'^[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}'";

    private SqlSyntax(string name) => Name = name;

    /// <summary>NaN is the largest number in some, so it is made NULL as it is read.</summary>
    public static IReadOnlyList<SqlSyntax> All { get; } =
    [
        new("postgresql")
        {
            Number = "CASE WHEN ABS(CAST({0} AS float8)) < 1e308 THEN CAST({0} AS float8) END",
            Text = SqlCleaning.PostgreSql,
            ComposesAccents = true,
            Days =
                $"CASE WHEN CAST({{0}} AS text) ~ {IsoDate} "
                + "THEN CAST(CAST(LEFT(CAST({0} AS text), 10) AS date) - DATE '1970-01-01' AS float8) END",
            Join = "CROSS JOIN LATERAL",

            // Otherwise the planner writes each step out wherever it is used.
            Fence = "OFFSET 0",
            Real = number => number + "::float8",
            Literal = text => text.Contains('\\') ? "E" + Quoted(text.Replace("\\", "\\\\")) : Quoted(text),
        },
        new("duckdb")
        {
            Number = "CASE WHEN isfinite(CAST({0} AS DOUBLE)) THEN CAST({0} AS DOUBLE) END",
            Text = SqlCleaning.DuckDb,
            ComposesAccents = true,
            Days =
                $"CASE WHEN regexp_matches(CAST({{0}} AS VARCHAR), {IsoDate}) "
                + "THEN CAST(TRY_CAST(LEFT(CAST({0} AS VARCHAR), 10) AS DATE) - DATE '1970-01-01' AS DOUBLE) END",
            Staging = SqlStaging.Nesting,
        },
        new("sqlite")
        {
            // A cast makes 0 of a text that is no number, and the comparison shows that it did.
            Number = "CASE WHEN CAST({0} AS NUMERIC) = {0} AND ABS({0} * 1e0) < 1e308 THEN CAST({0} AS REAL) END",
            Text = SqlCleaning.Sqlite,
            Days = "CASE WHEN {0} GLOB '[0-9][0-9][0-9][0-9]-*' THEN julianday(substr({0}, 1, 10)) - 2440587.5 END",
            Staging = SqlStaging.Subquery,
            Fence = "LIMIT -1 OFFSET 0",
        },
        new("sqlserver")
        {
            // A cast makes 0 of an empty text.
            Number = "CASE WHEN CAST({0} AS nvarchar(64)) <> N'' THEN CAST({0} AS float) END",
            Text = SqlCleaning.SqlServer,
            Days =
                "CASE WHEN CONVERT(nvarchar(40), {0}, 23) LIKE N'[0-9][0-9][0-9][0-9]-%' THEN CAST(DATEDIFF(day, "
                + "'19700101', TRY_CONVERT(date, LEFT(CONVERT(nvarchar(40), {0}, 23), 10), 23)) AS float) END",
            Join = "CROSS APPLY",
            Log = "LOG",
            Identifier = name => $"[{name.Replace("]", "]]")}]",
            Literal = text => "N" + Quoted(text),
        },
        new("spark")
        {
            Number = "CASE WHEN ABS(CAST({0} AS DOUBLE)) < 1e308 THEN CAST({0} AS DOUBLE) END",
            Text = SqlCleaning.Spark,
            Days =
                $"CASE WHEN CAST({{0}} AS STRING) RLIKE {IsoDate} "
                + "THEN CAST(unix_date(TRY_CAST(LEFT(CAST({0} AS STRING), 10) AS DATE)) AS DOUBLE) END",
            Join = "CROSS JOIN LATERAL",
            Floor = "CAST(FLOOR({0}) AS DOUBLE)",

            // Spark replaces ${name} anywhere in a statement before it parses it.
            Identifier = name =>
                name.Contains("${")
                    ? throw ExportException.Inexpressible($"Spark cannot be given the name '{name}'. Rename it.")
                    : $"`{name.Replace("`", "``")}`",
            Literal = text => $"'{text.Replace("\\", "\\\\").Replace("'", "\\'").Replace("$", "\\u0024")}'",
        },
    ];

    public string Name { get; }

    internal string Number { get; private init; } = "";

    internal Func<string, string> Text { get; private init; } = column => column;

    /// <summary><see cref="Text"/> joins a letter and its accent into one character.</summary>
    internal bool ComposesAccents { get; private init; }

    internal string Days { get; private init; } = "";

    internal string Log { get; private init; } = "LN";

    internal string Floor { get; private init; } = "FLOOR({0})";

    internal SqlStaging Staging { get; private init; }

    internal string Join { get; private init; } = "";

    /// <summary>What keeps a stage from being merged into the next.</summary>
    internal string Fence { get; private init; } = "";

    /// <summary>Makes a literal a double, which it is not in any of them as it stands.</summary>
    internal Func<string, string> Real { get; private init; } = number => number.Contains('e') ? number : number + "e0";

    internal Func<string, string> Identifier { get; private init; } = name => $"\"{name.Replace("\"", "\"\"")}\"";

    internal Func<string, string> Literal { get; private init; } = Quoted;

    internal static string Fill(string template, string column) =>
        string.Format(CultureInfo.InvariantCulture, template, column);

    private static string Quoted(string text) => $"'{text.Replace("'", "''")}'";
}
