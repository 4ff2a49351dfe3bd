namespace GlmDerive.Compilation;

/// <summary>The database that exported SQL is for.</summary>
public enum SqlDialect
{
    /// <summary>PostgreSQL 13 or later.</summary>
    PostgreSql,

    /// <summary>DuckDB.</summary>
    DuckDb,

    /// <summary>SQLite, with its mathematical functions.</summary>
    Sqlite,

    /// <summary>SQL Server.</summary>
    SqlServer,

    /// <summary>Spark SQL.</summary>
    Spark,
}
