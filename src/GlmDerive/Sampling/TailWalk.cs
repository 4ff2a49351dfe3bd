using MathNet.Numerics.Integration;

namespace GlmDerive.Sampling;

/// <summary>
/// A stretch of a density's axis and its mass. A lattice point has no width, and the rest of a tail runs to infinity.
/// </summary>
internal readonly record struct Piece(double From, double To, double Mass);

/// <summary>
/// Sums a density from a position outwards, until nothing is left. Masses are in units of
/// exp(<paramref name="logUnit"/>), so a far tail does not underflow.
/// </summary>
/// <param name="curve">The density.</param>
/// <param name="logUnit">The log density where the walk starts.</param>
/// <param name="direction">−1 or 1.</param>
internal sealed class TailWalk(DensityCurve curve, double logUnit, int direction)
{
    /// <summary>
    /// A lattice is summed point by point for so long, and as near as this to its end; in between it is smooth enough
    /// to integrate.
    /// </summary>
    private const int ExactPoints = 256;

    private const int PointsAtOnce = 16;
    private const int MostPanels = 5000;
    private const double Negligible = 1e-13;

    /// <summary>On the error of the 7-point rule. The 15-point result that is kept is far better.</summary>
    private const double Tolerance = 1e-8;

    private static readonly GaussKronrodRule Rule = new(15);

    public List<Piece> Pieces { get; } = [];

    /// <summary>NaN if the walk did not end.</summary>
    public double Mass { get; private set; }

    /// <summary>Walks from a position, which on a lattice is included.</summary>
    public TailWalk From(double start)
    {
        double end = curve.End(direction);
        if (!curve.IsDiscrete)
        {
            if (!AddPanels(AddApproach(start), end))
            {
                AddRemainder(direction * start > direction * end ? start : end);
            }
        }
        else if (!AddPoints(start, ExactPoints))
        {
            double next = start + (direction * ExactPoints),
                last = direction * Math.Max(direction * next, (direction * end) - ExactPoints);
            if (!AddPanels(next - (direction / 2.0), last - (direction / 2.0)))
            {
                AddPoints(last, ExactPoints + 1);
            }
        }

        return this;
    }

    /// <summary>The position in a piece that has a share of its mass between it and the piece's start.</summary>
    public double Within(Piece piece, double share)
    {
        if (piece.From == piece.To || double.IsInfinity(piece.To))
        {
            return piece.From == piece.To
                ? piece.From
                : piece.From - (direction * Math.Log(1 - share) * piece.Mass / Density(piece.From));
        }

        double width = Math.Abs(piece.To - piece.From),
            near = 0,
            far = width,
            distance = share * width;
        for (int steps = 0; steps < 60; steps++)
        {
            (double mass, _, double density) = Integrate(piece.From, piece.From + (direction * distance));
            double excess = mass - (share * piece.Mass);
            (near, far) = excess < 0 ? (distance, far) : (near, distance);
            double newton = distance - (excess / density);
            distance = newton >= near && newton <= far ? newton : (near + far) / 2;
            if (distance == newton && Math.Abs(excess) <= 1e-6 * piece.Mass * Math.Min(share, 1 - share))
            {
                break;
            }
        }

        return piece.From + (direction * distance);
    }

    private double Density(double position) => Math.Exp(curve.LogAt(position) - logUnit);

    private double SmoothLogAt(double position)
    {
        if (!curve.IsDiscrete)
        {
            return curve.LogAt(position);
        }

        curve.ToSmoothLogs(new Span<double>(ref position));
        return position;
    }

    private void Add(double from, double to, double mass)
    {
        Pieces.Add(new Piece(from, to, mass));
        Mass += mass;
    }

    /// <summary>
    /// True if nothing is left. A short lattice is summed whole, since it may have a mode at each end.
    /// </summary>
    private bool AddPoints(double start, int count)
    {
        bool isShort = curve.Last - curve.First <= ExactPoints / 4;
        Span<double> logs = stackalloc double[PointsAtOnce];
        for (int index = 0, faint = 0; index < count; index++)
        {
            double point = start + (direction * index);
            if (point < curve.First || point > curve.Last || (faint == 3 && !isShort))
            {
                return true;
            }

            if (index % PointsAtOnce == 0)
            {
                Span<double> ahead = logs[..(int)Math.Min(PointsAtOnce, 1 + Math.Abs(curve.End(direction) - point))];
                for (int i = 0; i < ahead.Length; i++)
                {
                    ahead[i] = point + (direction * i);
                }

                curve.ToLogs(ahead);
            }

            Add(point, point, Math.Exp(logs[index % PointsAtOnce] - logUnit));
            faint = Pieces[^1].Mass <= Negligible * Mass ? faint + 1 : 0;
        }

        return false;
    }

    /// <summary>True if nothing is left before the limit is reached.</summary>
    private bool AddPanels(double from, double limit)
    {
        double width = FirstWidth(from, limit);
        for (int panels = 0; direction * (limit - from) > 0; panels++)
        {
            if (panels == MostPanels)
            {
                Mass = double.NaN;
                return true;
            }

            width = Math.Min(width, Math.Abs(limit - from));
            double to = width == Math.Abs(limit - from) ? limit : from + (direction * width);
            (double mass, double error, _) = Integrate(from, to);
            if (!(error <= Tolerance * (Mass + mass)))
            {
                width /= 2;
                continue;
            }

            Add(from, to, mass);
            if (mass <= Negligible * Mass)
            {
                return true;
            }

            (from, width) = (to, error <= Tolerance * Mass / 100 ? 2 * width : width);
        }

        return false;
    }

    /// <summary>
    /// From a response too near an end for its neighbours to be told apart, the density is taken as exponential. Gives
    /// the position reached.
    /// </summary>
    private double AddApproach(double from)
    {
        double edge = curve.End(-direction),
            distance = direction * (edge - from);
        if (distance <= 0)
        {
            return from;
        }

        double rise = curve.LogAt(edge) - curve.LogAt(from);
        Add(
            from,
            edge,
            Density(from) * distance * (rise == 0 ? 1 : MathNet.Numerics.SpecialFunctions.Expm1(rise) / rise)
        );
        return edge;
    }

    /// <summary>Beyond the last position that can be evaluated, the tail goes on falling as it fell there.</summary>
    private void AddRemainder(double from)
    {
        double end = curve.End(direction),
            rate = curve.LogAt(end - direction) - curve.LogAt(end);
        Add(
            from,
            direction * double.PositiveInfinity,
            Density(from) == 0 ? 0
                : rate > 0 ? Density(from) / rate
                : double.NaN
        );
    }

    /// <summary>A distance over which the density changes plainly, but not by orders of magnitude.</summary>
    private double FirstWidth(double from, double limit)
    {
        double width = 1,
            room = direction * (limit - from),
            here = room > 0 ? SmoothLogAt(from) : 0;
        while (width < room && Change() < 0.3)
        {
            width *= 3;
        }

        while (room > 0 && Change() > 5 && from + (width / 3) != from)
        {
            width /= 3;
        }

        return width;

        double Change() => Math.Abs(SmoothLogAt(from + (direction * Math.Min(width, room))) - here);
    }

    private (double Mass, double Error, double LastDensity) Integrate(double from, double to)
    {
        double[] nodes = Rule.KronrodAbscissas,
            fine = Rule.KronrodWeights,
            coarse = Rule.GaussWeights;
        double half = (to - from) / 2;
        int centre = nodes.Length;
        Span<double> densities = stackalloc double[(2 * centre) + 1];
        (densities[0], densities[^1]) = (from, to);
        for (int i = 0; i < nodes.Length; i++)
        {
            (densities[centre - i], densities[centre + i]) = (
                from + half - (half * nodes[i]),
                from + half + (half * nodes[i])
            );
        }

        curve.ToSmoothLogs(densities);
        foreach (ref double density in densities)
        {
            density = Math.Exp(density - logUnit);
        }

        double kronrod = fine[0] * densities[centre],
            gauss = coarse[0] * densities[centre];
        for (int i = 1; i < nodes.Length; i++)
        {
            double pair = densities[centre - i] + densities[centre + i];
            kronrod += fine[i] * pair;
            gauss += i % 2 == 0 ? coarse[i / 2] * pair : 0;
        }

        // Neither rule sees a cliff between its last node and the panel's end.
        double unseen = (1 - nodes[^1]) * (Cliff(densities[1], densities[0]) + Cliff(densities[^2], densities[^1]));
        return (Math.Abs(half) * kronrod, Math.Abs(half) * (Math.Abs(kronrod - gauss) + unseen), densities[^1]);

        static double Cliff(double inner, double edge) =>
            Math.Abs(inner - edge) > 0.2 * inner ? Math.Abs(inner - edge) : 0;
    }
}
