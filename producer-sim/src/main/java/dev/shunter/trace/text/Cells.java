package dev.shunter.trace.text;

import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import java.util.List;
import java.util.regex.Pattern;

/** Range checks that all the readers word alike. Each throws {@link IllegalArgumentException}. */
public final class Cells {
    public static final long UNKNOWN = -1;

    /** What to say of such a row. */
    public static final String UNITS =
            "it looks like a row of units; delete it, and write any unit but seconds after each value, as in 90m";

    private static final Pattern UNIT = Pattern.compile(
            "(?i)[(\\[]?(units?|[mnu]?s|sec(ond)?s?|m|min(ute)?s?|h|hours?|hrs?|d|days?|[kmgt]i?b|bytes|cores?|cpus?|count|%|\\[?dd?-]?hh:mm:ss|hh:mm:ss)[)\\]]?");

    private Cells() {}

    /** Whether a row has no digit, and names a unit. */
    public static boolean areUnits(List<String> cells) {
        return cells.stream().noneMatch(cell -> cell.chars().anyMatch(Character::isDigit))
                && cells.stream().anyMatch(cell -> UNIT.matcher(cell).matches());
    }

    public static long inRange(String cell, long value, long limit) {
        if (value < 0 || value > limit) {
            throw new IllegalArgumentException("'" + Text.excerpt(cell) + "' is "
                    + (value < 0 ? "negative" : "above the limit of " + Quantities.format(limit)));
        }
        return value;
    }

    /** Seconds, or {@link #UNKNOWN} for the -1 that says so. */
    public static long secondsOrUnknown(String cell, long limit) {
        long value = cell.equals("-1") ? -1_000_000 : Quantities.decimal(cell);
        return value == -1_000_000 ? UNKNOWN : inRange(cell, value, limit);
    }
}
