package dev.shunter.cli.traces;

import dev.shunter.cli.ReadingOptions;
import dev.shunter.cli.output.Terminal;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.trace.Machines;
import dev.shunter.trace.Trace;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.Formats;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The trace, and how to read it. */
final class TraceArguments {
    @Parameters(
            index = "0",
            paramLabel = "TRACE",
            description = "The trace, or - for standard input. It may be compressed with gzip or zip.")
    Path file;

    @Option(
            names = "--estimates",
            paramLabel = "trace|exact|none",
            order = 18,
            description =
                    "What the policies are told: the trace's estimates (default), the actual times, or nothing, so that they learn.")
    TraceOptions.Estimates estimates = TraceOptions.Estimates.TRACE;

    @Option(
            names = "--width",
            paramLabel = "cpus|nodes|gpus",
            order = 18,
            description = "What a job of a batch system's log counts as its slots. Default: cpus.")
    TraceOptions.Width width = TraceOptions.Width.CPUS;

    @Option(names = "--skip-wide", order = 18, description = "Leave out the jobs that are too large for any worker.")
    boolean skipWide;

    @Option(
            names = "--skip-bad-rows",
            order = 18,
            description =
                    "Leave out the rows that cannot be jobs, however many. Default: up to ten or 1%% of a log's, and none of a CSV's.")
    boolean skipBadRows;

    @Option(
            names = "--from-first-release",
            order = 18,
            description = "Count time from the first release, as is always done for dates.")
    boolean fromFirstRelease;

    @Option(
            names = "--resumable",
            order = 18,
            description = "Let auto stop any job and go on with it later, as the column 'resumable' does for one.")
    boolean resumable;

    @Option(
            names = "--stop-cost",
            paramLabel = "DURATION",
            order = 18,
            description = "How long a stopped job holds its slots and does no work. Default: 120s.")
    Duration stopCost = Duration.of(PoolSettings.DEFAULT_STOP_COST, ChronoUnit.MICROS);

    @Mixin
    ReadingOptions reading;

    /** Reads it whole, and tells the user what was skipped or assumed. */
    Trace read(@Nullable Machines machines) {
        return read(machines, skipWide);
    }

    Trace read(@Nullable Machines machines, boolean skipLarge) {
        long cost = Limits.checkStopCost(TimeUnit.MICROSECONDS.convert(stopCost));
        TraceOptions options = reading.forTrace(machines, estimates, width, skipLarge, skipBadRows, fromFirstRelease);
        Trace trace =
                file.toString().equals("-") ? Formats.read(System.in, name(), options) : Formats.read(file, options);
        trace.notes().forEach(note -> Terminal.note(name() + ": " + note));

        Workload jobs = trace.workload().withStopCost(cost);
        return new Trace(resumable ? jobs.allResumable() : jobs, trace.skipped(), trace.notes(), trace.fields());
    }

    String name() {
        return file.toString().equals("-") ? "standard input" : file.toString();
    }
}
