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
 * @param estimates what the policies are told
 * @param dateUnit what a number stands for in a CSV's column of moments
 * @param zone the time zone of dates that name none
 * @param width what a log's jobs count as their slots
 * @param skipWide whether a job that is wider than any worker is skipped, and not an error
 * @param skipBadRows whether any number of rows that cannot be jobs are skipped, in a CSV too
 * @param fromFirstRelease whether time counts from the first release, as it always does for dates
 */
public record TraceOptions(
        @Nullable Machines machines,
        @Nullable Format format,
        Map<String, String> columns,
        Estimates estimates,
        @Nullable Charset encoding,
        @Nullable DecimalMark decimalMark,
        @Nullable DateOrder dateOrder,
        @Nullable DateUnit dateUnit,
        ZoneId zone,
        Width width,
        boolean skipWide,
        boolean skipBadRows,
        boolean fromFirstRelease) {
    /** The trace's own estimates, the actual times, or nothing but which classes can run a job. */
    public enum Estimates {
        TRACE,
        EXACT,
        NONE
    }

    /** What a job of a batch system held. */
    public enum Width {
        CPUS,
        NODES,
        GPUS
    }

    public TraceOptions(
            @Nullable Machines machines,
            @Nullable Format format,
            Map<String, String> columns,
            boolean exactEstimates,
            @Nullable Charset encoding,
            @Nullable DecimalMark decimalMark,
            @Nullable DateOrder dateOrder,
            ZoneId zone) {
        this(
                machines,
                format,
                columns,
                exactEstimates ? Estimates.EXACT : Estimates.TRACE,
                encoding,
                decimalMark,
                dateOrder,
                null,
                zone,
                Width.CPUS,
                false,
                false,
                false);
    }

    public boolean exactEstimates() {
        return estimates == Estimates.EXACT;
    }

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

    /** What {@code 46082.5} means: seconds, or a spreadsheet's days since 1900. */
    public enum DateUnit {
        SECONDS,
        DAYS
    }

    public static TraceOptions on(@Nullable Machines machines) {
        return new TraceOptions(machines, null, Map.of(), false, null, null, null, ZoneOffset.UTC);
    }
}
