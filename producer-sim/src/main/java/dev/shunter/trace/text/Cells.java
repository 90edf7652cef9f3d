package dev.shunter.trace.text;

import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;

/** Range checks that all the readers word alike. Each throws {@link IllegalArgumentException}. */
public final class Cells {
    public static final long UNKNOWN = -1;

    private Cells() {}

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
