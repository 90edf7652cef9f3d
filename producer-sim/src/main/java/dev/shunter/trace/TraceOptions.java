package dev.shunter.trace;

import java.nio.charset.Charset;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How to read a trace. What is null is worked out from the file.
 *
 * @param columns for a CSV with other headings: the heading that stands for each native one
 * @param exactEstimates whether the policies are told the actual times, in place of the trace's estimates
 * @param zone the time zone of dates that name none
 */
public record TraceOptions(
        @Nullable Machines machines,
        @Nullable Format format,
        Map<String, String> columns,
        boolean exactEstimates,
        @Nullable Charset encoding,
        @Nullable DecimalMark decimalMark,
        @Nullable DateOrder dateOrder,
        ZoneId zone) {

    /** What {@code 1,234} and {@code 1.234} mean. */
    public enum DecimalMark {
        POINT,
        COMMA
    }

    /** What {@code 03/04/2025} means. */
    public enum DateOrder {
        DMY,
        MDY
    }

    public static TraceOptions on(@Nullable Machines machines) {
        return new TraceOptions(machines, null, Map.of(), false, null, null, null, ZoneOffset.UTC);
    }
}
