using System.Data;
using System.Data.SqlTypes;
using System.Numerics;
using CsCheck;
using GlmDerive.Tables;
using GlmDerive.Testing;

namespace GlmDerive.IO.Tests.Reading;

public class ValueTypeTests : DataFolder
{
    [Fact]
    public void A_float_is_the_decimal_that_it_prints()
    {
        var table = Table.FromRecords([
            new
            {
                band = 0.1f,
                half = (Half)0.1,
                y = 1,
            },
            new
            {
                band = 0.2f,
                half = (Half)2,
                y = 3,
            },
        ]);

        Assert.Equal("band=0.1|0.2 half=0.1|2 y=1|3", Show(table));
        Close.To(Math.Log(3), Glm.Fit("y ~ I(band > 0.1)", table, new PoissonFamily()).Coefficients[1].Estimate, 1e-7);
        Assert.Equal("factor(band)0.2", Glm.Fit("y ~ factor(band)", table, new PoissonFamily()).Coefficients[1].Name);
    }

    [Fact]
    public void Every_numeric_type_of_a_query_is_a_number()
    {
        object[] twos =
        [
            new BigInteger(2),
            (Int128)2,
            (UInt128)2,
            (nint)2,
            2f,
            2m,
            new SqlDecimal(2),
            new SqlMoney(2),
            new SqlByte(2),
            new SqlInt16(2),
            new SqlInt32(2),
            new SqlInt64(2),
            new SqlSingle(2),
            new SqlDouble(2),
            new ProviderDecimal("2.00"),
        ];

        Assert.All(twos, two => Assert.Equal("c=2|NA|NA", Show(Query(two, SqlDecimal.Null, DBNull.Value))));
        Assert.Equal("c=100000000000000000001|2", Show(Query(BigInteger.Pow(10, 20) + 1, BigInteger.One + 1)));
    }

    [Fact]
    public void Types_that_are_like_text_stay_text()
    {
        var table = Query(
            new SqlString("12"),
            SqlString.Null,
            new Version(1, 2),
            DayOfWeek.Monday,
            'x',
            TimeSpan.FromHours(1)
        );

        Assert.Equal("c:12|NA|1.2|Monday|x|01:00:00", Show(table));
        Assert.Null(table["c"].UnusableKind);
        Assert.True(Query(new DateOnly(2020, 1, 2))["c"].HasOwnDates);
    }

    [Fact]
    public void Lists_and_blobs_are_refused_by_name()
    {
        Assert.StartsWith("Column 'c' holds lists", Use(new List<int> { 1 }), StringComparison.Ordinal);
        Assert.StartsWith("Column 'c' holds binary data", Use(new byte[2]), StringComparison.Ordinal);
        Assert.StartsWith("Column 'c' holds objects of the type Object", Use(new object()), StringComparison.Ordinal);

        string Use(object value) =>
            Assert.Throws<GlmInputException>(Query(DBNull.Value, value)["c"].RequireUsable).Message;
    }

    [Fact]
    public void Any_change_to_a_borrowed_array_shows_in_its_fingerprint() =>
        Gen.Select(Gen.Int, Gen.Int[2, 700])
            .Always(sample =>
            {
                var (random, count) = (new Random(sample.Item1), sample.Item2);
                double[] numbers = [.. Enumerable.Range(0, count).Select(i => (double)(i % 2))];
                var codes = new int[count];
                var table = new Table(Column.FromNumbers("x", numbers), Column.FromCodes("g", codes, ["a", "b"]));
                Action[] changes =
                [
                    () => numbers[random.Next(count)] += 1e-9,
                    () => codes[random.Next(count)] = 1,
                    () => (numbers[0], numbers[1]) = (numbers[1], numbers[0]),
                    () => Array.ConvertAll(numbers, number => -number).CopyTo(numbers, 0),
                    () => numbers[random.Next(count)] = double.NaN,
                ];
                foreach (var change in changes)
                {
                    var snapshot = TableSnapshot.Take(table, ["x", "g"], threads: 2);
                    snapshot.RequireUnchanged();
                    Assert.True(((Table)snapshot.Data)["x"].IsAllFinite);
                    change();
                    Assert.Equal("data-changed", Assert.Throws<GlmInputException>(snapshot.RequireUnchanged).Code);
                }

                Assert.False(((Table)TableSnapshot.Take(table, ["x"], threads: 1).Data)["x"].IsAllFinite);
            });

    private static Table Query(params object[] values)
    {
        using var rows = new DataTable();
        rows.Columns.Add("c", typeof(object));
        Array.ForEach(values, value => rows.Rows.Add([value]));
        using var reader = rows.CreateDataReader();
        return Table.FromReader(reader);
    }

    private readonly record struct ProviderDecimal(string Digits)
    {
        public override string ToString() => Digits;
    }
}
