using Cnm.Estimation.Checks;
using Cnm.Geometry;

namespace Cnm.Training.Calibration;

/// <summary>The bearings at which some labels say what an array does.</summary>
internal static class MeasuredField
{
    /// <summary>The scan's margin, which the fitted response must cover too.</summary>
    public const double MarginDeg = 5;

    public const int FewestBearings = 3;

    // Labels in radians span less than this.
    private const double MinSpanDeg = 10;

    // A spline bridges a gap of this size on a circle.
    private const double MaxGapOnCircleDeg = 45;

    // On the sphere, labels keep to a sector if chance would seldom put them there, and it leaves out a quarter or
    // more.
    private const double SectorChance = 0.05;
    private const double WidestSectorDeg = 270;

    /// <summary>
    /// The span of the labels, and one step between labels beyond each end: holding out an end has tried the fit that
    /// far. It is not widened into bearings that alias.
    /// </summary>
    /// <exception cref="CnmInputException">The labels are too few or too close.</exception>
    public static AngleRange Of(SensorArray array, IReadOnlyList<Placement> placements)
    {
        double[] bearings = BearingsOf(array, placements);
        if (bearings.Length == 0)
            throw TooFew(0);

        AngleRange span = array.IsLinear ? new AngleRange(bearings[0], bearings[^1]) : SpanOnCircle(bearings);
        if (bearings.Length > 1 && span.WidthDeg < MinSpanDeg)
            throw TooClose(span.WidthDeg);
        if (bearings.Length < FewestBearings || placements.Count < 2)
            throw TooFew(Math.Min(bearings.Length, placements.Count));

        double stepDeg = span.WidthDeg / (bearings.Length - 1);
        for (double byDeg = Math.Floor(stepDeg - MarginDeg); byDeg > 0; byDeg--)
        {
            AngleRange field = Widen(array, span, byDeg);
            if (!Aliasing.IsWidespread(array, ScanGrid.For(array, field)))
                return field;
        }

        return span;
    }

    /// <summary>
    /// The same for labels with elevations. A few placements in a room leave wide gaps between their bearings by
    /// chance, so the field is all that the array sees unless the labels clearly keep to a sector.
    /// </summary>
    /// <exception cref="CnmInputException">The labels are too few or too close.</exception>
    public static AngleRange OnSphere(SensorArray array, IReadOnlyList<Placement> placements)
    {
        if (placements.Count < FewestBearings)
            throw TooFew(placements.Count);

        Direction[] labels = [.. placements.SelectMany(placement => placement.Sightings).Select(s => s.Label)];
        double spanDeg = labels.Max(labels.MaxBy(labels[0].AngleToDeg).AngleToDeg);
        if (spanDeg < MinSpanDeg)
            throw TooClose(spanDeg);

        // Labels on one meridian say as little of the other bearings as one ring says of the other elevations.
        double[] bearings = BearingsOf(array, placements);
        AngleRange span = array.IsLinear ? new AngleRange(bearings[0], bearings[^1]) : SpanOnCircle(bearings);
        if (span.IsFullCircle || span.WidthDeg < MinSpanDeg || bearings.Length < FewestBearings)
            return array.View;

        // The chance that so many bearings, drawn from all round, would fit into so narrow a span.
        double chance = bearings.Length * Math.Pow(span.WidthDeg / 360, bearings.Length - 1);
        bool keepsToSector = array.IsLinear || (chance < SectorChance && span.WidthDeg < WidestSectorDeg);
        return keepsToSector ? Of(array, placements) : array.View;
    }

    /// <summary>
    /// The field of a correction that holds at every bearing. On a line it takes in the usual field too, unless that
    /// aliases. Any other array keeps to the measured one, since a small circle easily takes front for back.
    /// </summary>
    public static AngleRange ForRigid(SensorArray array, AngleRange measured)
    {
        if (!array.IsLinear)
            return measured;

        AngleRange usual = new Conditions().FieldOfViewOn(array);
        var both = new AngleRange(Math.Min(measured.MinDeg, usual.MinDeg), Math.Max(measured.MaxDeg, usual.MaxDeg));
        return Aliasing.IsWidespread(array, ScanGrid.For(array, both)) ? measured : both;
    }

    public static AngleRange WithMargin(AngleRange field) =>
        field.WidthDeg + (2 * MarginDeg) >= 360
            ? AngleRange.FullCircle
            : new AngleRange(field.MinDeg - MarginDeg, field.MaxDeg + MarginDeg);

    private static double[] BearingsOf(SensorArray array, IReadOnlyList<Placement> placements)
    {
        double center = array.View.CenterDeg;
        return
        [
            .. placements
                .SelectMany(placement => placement.Sightings)
                .Select(sighting => Math.Round(center + Bearing.WrapDeg(sighting.AngleDeg - center), 6))
                .Distinct()
                .Order(),
        ];
    }

    private static CnmInputException TooClose(double spanDeg) =>
        new($"The labels span only {spanDeg:0.##}°. Give them in degrees, not radians, and cover the field of view.");

    private static CnmInputException TooFew(int count) =>
        new(
            $"The captures have {count} different bearings or placements. "
                + "A fit needs captures from at least three bearings, and is best with one every few degrees."
        );

    // Everything but the widest gap.
    private static AngleRange SpanOnCircle(double[] bearings)
    {
        double[] following = [.. bearings[1..], bearings[0] + 360];
        (double gapStart, double gapEnd) = bearings.Zip(following).MaxBy(pair => pair.Second - pair.First);
        return gapEnd - gapStart <= MaxGapOnCircleDeg ? AngleRange.FullCircle : Between(gapEnd - 360, gapStart);
    }

    private static AngleRange Widen(SensorArray array, AngleRange span, double byDeg)
    {
        double minDeg = span.MinDeg - byDeg;
        double maxDeg = span.MaxDeg + byDeg;
        if (array.IsLinear)
            return new AngleRange(Math.Max(minDeg, array.View.MinDeg), Math.Min(maxDeg, array.View.MaxDeg));
        return maxDeg - minDeg >= 360 - MaxGapOnCircleDeg ? AngleRange.FullCircle : Between(minDeg, maxDeg);
    }

    // The range is turned to have its middle within ±180°, which keeps its ends and its margin within ±360°.
    private static AngleRange Between(double minDeg, double maxDeg)
    {
        double middleDeg = (minDeg + maxDeg) / 2;
        double turnDeg = 360 * Math.Round(middleDeg / 360);
        return new AngleRange(Math.Round(minDeg - turnDeg, 6), Math.Round(maxDeg - turnDeg, 6));
    }
}
