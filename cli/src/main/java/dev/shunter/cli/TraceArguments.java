package dev.shunter.cli;

import dev.shunter.trace.Format;
import dev.shunter.trace.Machines;
import dev.shunter.trace.Trace;
import dev.shunter.trace.TraceOptions;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The trace, its machines, and how to read it. */
final class TraceArguments {
    @Parameters(
            index = "0",
            paramLabel = "TRACE",
            description = "The trace, or - for standard input. It may be compressed with gzip or zip.")
    Path file;

    @Option(
            names = "--machines",
            paramLabel = "CLASS=N[@SPEED],...",
            description =
                    "The machines, like v100=8,k80=4. A speed is for traces with one time for each job. Default: one machine of each class in the trace.")
    @Nullable
    Machines machines;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            order = 19,
            description = "csv, jsonl, swf, sacct or batsim. Default: told from the content.")
    @Nullable
    Format format;

    @Option(
            names = "--column",
            paramLabel = "NAME=HEADING",
            order = 20,
            description = "The CSV column that holds job, release, weight, time or actual.")
    Map<String, String> columns = new LinkedHashMap<>();

    @Option(
            names = "--estimates",
            paramLabel = "trace|exact",
            order = 21,
            description = "What the policies are told: the trace's estimates (default), or the actual times.")
    Estimates estimates = Estimates.TRACE;

    @Option(names = "--date-order", paramLabel = "dmy|mdy", order = 22, description = "How to read 03/04/2025.")
    TraceOptions.@Nullable DateOrder dateOrder;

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

    enum Estimates {
        TRACE,
        EXACT
    }

    /** Reads it whole, and tells the user what was skipped or assumed. */
    Trace read() {
        TraceOptions options = new TraceOptions(
                machines, format, columns, estimates == Estimates.EXACT, encoding, decimalMark, dateOrder, zone);
        Trace trace = file.toString().equals("-") ? Trace.read(System.in, name(), options) : Trace.read(file, options);
        trace.notes().forEach(note -> Terminal.note(name() + ": " + note));

        return trace;
    }

    String name() {
        return file.toString().equals("-") ? "standard input" : file.toString();
    }
}
