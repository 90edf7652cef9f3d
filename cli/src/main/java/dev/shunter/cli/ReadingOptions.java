package dev.shunter.cli;

import dev.shunter.trace.Format;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceOptions;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How to read a file of jobs, where its content does not tell. */
public final class ReadingOptions {
    @Option(
            names = "--format",
            paramLabel = "NAME",
            order = 19,
            description =
                    "csv or jsonl, and for a trace also swf, sacct, pbs, lsf, sge or batsim. Default: told from the content.")
    @Nullable
    Format format;

    @Option(
            names = "--column",
            paramLabel = "NAME=HEADING",
            order = 20,
            description =
                    "The CSV column that holds job, release, weight, time, actual, start, end, kind, size, owner, slots, memory, gpus, resumable, classes or args.")
    Map<String, String> columns = new LinkedHashMap<>();

    @Option(names = "--date-order", paramLabel = "dmy|mdy", order = 22, description = "How to read 03/04/2025.")
    TraceOptions.@Nullable DateOrder dateOrder;

    @Option(
            names = "--date-unit",
            paramLabel = "seconds|days",
            order = 22,
            description =
                    "How to read a release, start or end like 46082.5: as seconds, or as a spreadsheet's day number.")
    TraceOptions.@Nullable DateUnit dateUnit;

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            order = 23,
            description = "The decimal mark in 1,234 or 1.234.")
    TraceOptions.@Nullable DecimalMark decimalMark;

    @Option(
            names = "--time-zone",
            paramLabel = "ZONE",
            order = 24,
            description = "The zone of dates that name none, like Europe/Paris. Default: UTC.")
    ZoneId zone = ZoneOffset.UTC;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            order = 25,
            description = "The text encoding, where it is not Unicode or Windows-1252.")
    @Nullable
    Charset encoding;

    /** For a file of jobs to submit. */
    public TraceOptions forJobs() {
        return forTrace(null, TraceOptions.Estimates.TRACE, TraceOptions.Width.CPUS, false, false, false);
    }

    public TraceOptions forTrace(
            @Nullable Machines machines,
            TraceOptions.Estimates estimates,
            TraceOptions.Width width,
            boolean skipWide,
            boolean skipBadRows,
            boolean fromFirstRelease) {
        return new TraceOptions(
                machines,
                format,
                columns,
                estimates,
                encoding,
                decimalMark,
                dateOrder,
                dateUnit,
                zone,
                width,
                skipWide,
                skipBadRows,
                fromFirstRelease);
    }
}
