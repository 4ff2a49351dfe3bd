using System.Diagnostics;
using System.Numerics;
using System.Runtime.Intrinsics;
using GlmDerive.LinearAlgebra;
using GlmDerive.Testing;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using WideLoops = GlmDerive.LinearAlgebra.Wide.Loops;

namespace GlmDerive.Tests.Fitting;

/// <summary>
/// The vector loops against plain ones and against Math.NET, at every width and on lengths that fill no whole vector.
/// </summary>
public sealed class KernelTests
{
    private static readonly int[] Lengths = [0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 33, 511, 512];

    private readonly Random random = new(3);

    [Fact]
    public void Span_loops_equal_plain_loops()
    {
        CheckLoops(
            Loops.Dot,
            Loops.CentredDot,
            Loops.AddScaled,
            Loops.DotFour,
            Loops.Multiply,
            Loops.AddFour,
            Loops.MultiplyAndDot
        );
        CheckLoops(
            WideLoops.Dot,
            WideLoops.CentredDot,
            WideLoops.AddScaled,
            WideLoops.DotFour,
            WideLoops.Multiply,
            WideLoops.AddFour,
            WideLoops.MultiplyAndDot
        );
        foreach (double[] x in Lengths[1..].Select(Numbers))
        {
            Close.To(x.Sum(), Spans.Total(x).Sum, 0, 1e-12);
            Close.To(x.Sum(Math.Abs), Spans.Total(x).Magnitude, 1e-14);
            Assert.Equal((x.Min(), x.Max()), Spans.Range(x));
            var roots = new double[x.Length];
            Assert.Equal(x.Any(value => value > 0), Spans.RootOfPart(roots, x, -1));
            Assert.Equal(x.Select(value => value < 0 ? Math.Sqrt(-value) : 0), roots);
            double[] divisors = Numbers(x.Length),
                quotients = [.. x];
            Spans.Divide(quotients, divisors);
            Assert.Equal(x.Zip(divisors, (a, b) => a / b), quotients);
        }
    }

    [Fact]
    public void Products_in_single_precision_have_six_digits_and_their_score_has_all()
    {
        const int Columns = 7;
        foreach (int rows in Lengths[1..])
        {
            Dense x = Dense.Build.Dense(rows, Columns, Numbers(rows * Columns));
            double[] weights = [.. Numbers(rows).Select(Math.Abs)],
                score = Numbers(rows);
            using var panel = new Panel(Columns + 1);
            panel.All.Fill(double.NaN);
            Span<float> Floats(int column) => SinglePrecision.In(panel.Column(column, Panel.Stride), rows);
            Assert.False(SinglePrecision.TryRoots(Floats(Columns), [.. weights[1..], -1]));
            Assert.True(SinglePrecision.TryRoots(Floats(Columns), weights));
            for (int j = 0; j < Columns; j++)
            {
                double[] column = x.Column(j).ToArray();
                (double dot, double fourths) = SinglePrecision.MultiplyAndDot(
                    Floats(j),
                    column,
                    0.5,
                    Floats(Columns),
                    score
                );
                Close.To(column.Zip(score, (value, amount) => (value - 0.5) * amount).Sum(), dot, 0, 1e-12);
                Close.To(
                    column.Zip(weights, (value, weight) => Math.Pow(value - 0.5, 4) * weight).Sum(),
                    fourths,
                    1e-5
                );
            }

            int room = CrossProduct.Room(Columns);
            double[] sum = new double[room * room],
                wide = new double[room * room];
            CrossProduct.AddLowerOfSingles(panel, Columns, rows, sum, []);
            CrossProduct.AddLower<WideSingles, Vector512<float>>(
                panel,
                Columns,
                SinglePrecision.Padded(rows) / 2,
                1,
                wide,
                []
            );
            Dense expected = (x - 0.5).TransposeThisAndMultiply(Dense.Build.DenseOfDiagonalArray(weights) * (x - 0.5));
            foreach (
                (int i, int j, double entry) in expected.EnumerateIndexed().Where(cell => cell.Item2 <= cell.Item1)
            )
            {
                double error = 1e-6 * Math.Sqrt(expected[i, i] * expected[j, j]);
                Close.To(entry, sum[(i * room) + j], 0, error);
                Close.To(entry, wide[(i * room) + j], 0, error);
            }
        }
    }

    /// <summary>Against the C library's logarithm, beside an ordinary number in the same vector.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(5e-324)]
    [InlineData(2.25e-308)]
    [InlineData(double.MaxValue)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    [InlineData(double.NaN)]
    public void The_vector_logarithm_takes_every_double(double x)
    {
        Vector<double> logs = GlmDerive.Numerics.VectorMath.Log(new Vector<double>(3).WithElement(0, x));
        Assert.Equal(Math.Log(x), logs[0], 2e-13);
        Assert.Equal(Math.Log(3), logs[1], 1e-15);
    }

    /// <summary>A machine runs only one width, so this holds the other to it, bit for bit.</summary>
    [Fact]
    public void Both_widths_of_vector_give_the_same_values_and_bounds()
    {
        static T Formula<T>(T x)
            where T : struct, GlmDerive.Runtime.IReal<T> =>
            T.Log1P(T.Exp(x))
            + (T.LogGamma(0.3 + T.Abs(x)) / T.Sqrt(2 + x * x))
            - T.LogHalfErfc(x)
            + T.Polygamma(1, x * x);

        foreach (double x in Numbers(200).Select(number => 30 * number))
        {
            (var portable, var wide) = (
                Formula<GlmDerive.Numerics.Bounded>(x),
                Formula<GlmDerive.Numerics.Wide.Bounded>(x)
            );
            Assert.Equal((portable.Value[0], portable.Error[0]), (wide.Value[7], wide.Error[7]));
            Assert.Equal(portable.Value[0], Formula<GlmDerive.Numerics.Wide.Unbounded>(x).Value[7]);
        }

        foreach (double[] x in Lengths[1..].Select(Numbers))
        {
            Close.To(Loops.CentredDot(x, 0.5, x), WideLoops.CentredDot(x, 0.5, x), 0, 1e-12);
            Assert.Equal(Loops.Range(x), WideLoops.Range(x));
        }
    }

    [Fact]
    public void Cross_products_equal_the_matrix_product()
    {
        foreach (
            (int rows, int columns) in new[]
            {
                (1, 1),
                (3, 2),
                (9, 5),
                (511, 7),
                (512, 12),
                (37, 13),
                (23, 61),
                (10, 127),
            }
        )
        {
            CheckCrossProduct<PortablePack, Vector<double>>(rows, columns);
            CheckCrossProduct<WidePack, Vector512<double>>(rows, columns);
        }
    }

    [Fact]
    public void Factors_and_their_inverses_equal_MathNets()
    {
        foreach (int order in new[] { 1, 2, 3, 4, 5, 23, 24, 25, 26, 50, 97, Vector.IsHardwareAccelerated ? 301 : 100 })
        {
            Dense x = Dense.Build.Dense(order + 200, order, Numbers((order + 200) * order)),
                products = x.TransposeThisAndMultiply(x);
            var symmetric = new Triangle(order);
            products.MapIndexed((i, j, value) => symmetric[i, j] = value);
            using Panel panel = PanelOf(x);
            var qr = new StackedQr(order);
            qr.Add(panel, x.RowCount);

            foreach (
                CholeskyFactor factor in new[]
                {
                    CholeskyFactor.Of(symmetric, new Parallelism(3, default)),
                    qr.ToFactor(),
                }
            )
            {
                Triangle inverse = factor.InverseProduct(default);
                Equal(products.Cholesky().Factor, (i, j) => j <= i ? factor.Lower[i, j] : 0);
                Equal(products.Inverse(), (i, j) => inverse[i, j]);
            }
        }
    }

    /// <summary>
    /// The runtime reads these switches once, so another process runs <see cref="RunAll"/>. The second leaves 128-bit
    /// vectors, as on Arm.
    /// </summary>
    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    [InlineData("DOTNET_EnableAVX")]
    public async Task Kernels_and_reference_fits_hold_with_intrinsics_off(string setting)
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(KernelTests).Assembly.Location]
        )
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [setting] = "0" },
        };
        using Process process = Process.Start(start)!;
        string[] output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );

        Assert.Equal("", output[1]);
        Assert.Equal($"accelerated: {setting == "DOTNET_EnableAVX"}, lanes: 2", output[0].Trim());
    }

    internal static void RunAll()
    {
        var kernels = new KernelTests();
        kernels.Span_loops_equal_plain_loops();
        kernels.Cross_products_equal_the_matrix_product();
        kernels.Factors_and_their_inverses_equal_MathNets();
        foreach (
            string name in ReferenceCase
                .All.Where(pair => !pair.Value.IsRefused && pair.Value["--solver"] is null)
                .Select(pair => pair.Key)
        )
        {
            new ReferenceFitTests().Gives_the_reference_figures(name, Solver.Auto);
        }

        Console.WriteLine($"accelerated: {Vector.IsHardwareAccelerated}, lanes: {Vector<double>.Count}");
    }

    private static void Equal(Dense expected, Func<int, int, double> actual) =>
        Assert.InRange(
            (expected - Dense.Build.Dense(expected.RowCount, expected.ColumnCount, actual)).FrobeniusNorm(),
            0,
            1e-12 * expected.FrobeniusNorm()
        );

    private static Panel PanelOf(Dense x)
    {
        var panel = new Panel(x.ColumnCount);
        panel.All.Clear();
        for (int j = 0; j < x.ColumnCount; j++)
        {
            x.Column(j).ToArray().CopyTo(panel.Column(j, x.RowCount));
        }

        return panel;
    }

    private double[] Numbers(int length) => [.. Enumerable.Range(0, length).Select(_ => (2 * random.NextDouble()) - 1)];

    private void CheckCrossProduct<TPack, T>(int rows, int columns)
        where TPack : IPack<T>
        where T : struct
    {
        Dense x = Dense.Build.Dense(rows, columns, Numbers(rows * columns));
        using Panel panel = PanelOf(x);
        int room = CrossProduct.Room(columns);
        var sum = new double[room * room];
        CrossProduct.AddLower<TPack, T>(panel, columns, rows, -1, sum, []);
        Equal(-x.TransposeThisAndMultiply(x), (i, j) => sum[(Math.Max(i, j) * room) + Math.Min(i, j)]);
    }

    private void CheckLoops(
        Func<ReadOnlySpan<double>, ReadOnlySpan<double>, double> dot,
        Func<ReadOnlySpan<double>, double, ReadOnlySpan<double>, double> centredDot,
        Action<Span<double>, double, ReadOnlySpan<double>, double> addScaled,
        Func<ReadOnlySpan<double>, ScaledColumn, ScaledColumn, ScaledColumn, ScaledColumn, Vector256<double>> dotFour,
        Action<Span<double>, ReadOnlySpan<double>, ReadOnlySpan<double>> multiply,
        Action<Span<double>, ScaledColumn, ScaledColumn, ScaledColumn, ScaledColumn> addFour,
        Func<
            Span<double>,
            ReadOnlySpan<double>,
            double,
            ReadOnlySpan<double>,
            ReadOnlySpan<double>,
            (double, double)
        > multiplyAndDot
    )
    {
        foreach (int length in Lengths)
        {
            double[] x = Numbers(length),
                y = Numbers(length),
                z = Numbers(length);
            double Sum(Func<int, double> term) => Enumerable.Range(0, length).Sum(term);
            void Check(Func<int, double> expected, Action<double[]> fill)
            {
                // The value past the end must stay as it is.
                double[] target = [.. z, 9];
                fill(target);
                Assert.All(target, (value, i) => Close.To(i < length ? expected(i) : 9, value, 0, 1e-14));
            }

            Close.To(Sum(i => x[i] * y[i]), dot(x, y), 0, 1e-12);
            Close.To(Sum(i => (x[i] - 0.5) * y[i]), centredDot(x, 0.5, y), 0, 1e-12);
            Check(i => z[i] + (3 * (x[i] - 0.5)), target => addScaled(target.AsSpan(0, length), 3, x, 0.5));
            Vector256<double> dots = dotFour(z, new(1, x, 1), new(2, y, 2), new(3, z, 0), new(-1, x, -1));
            Close.To(Sum(i => (x[i] - 1) * z[i]), dots[0], 0, 1e-12);
            Close.To(Sum(i => 2 * (y[i] - 2) * z[i]), dots[1], 0, 1e-12);
            Close.To(Sum(i => 3 * z[i] * z[i]), dots[2], 1e-14);
            Close.To(Sum(i => -(x[i] + 1) * z[i]), dots[3], 0, 1e-12);
            Check(i => x[i] * y[i], target => multiply(target.AsSpan(0, length), x, y));
            Check(
                i => z[i] + (x[i] - 1) + (2 * (y[i] - 2)) + (3 * z[i]) - (x[i] + 1),
                target => addFour(target.AsSpan(0, length), new(1, x, 1), new(2, y, 2), new(3, z, 0), new(-1, x, -1))
            );
            Check(
                i => (x[i] - 0.5) * y[i],
                target =>
                {
                    (double sum, double fourths) = multiplyAndDot(target.AsSpan(0, length), x, 0.5, y, z);
                    Close.To(Sum(i => (x[i] - 0.5) * z[i]), sum, 0, 1e-12);
                    Close.To(Sum(i => Math.Pow(x[i] - 0.5, 4) * y[i] * y[i]), fourths, 1e-13);
                }
            );
        }
    }
}
