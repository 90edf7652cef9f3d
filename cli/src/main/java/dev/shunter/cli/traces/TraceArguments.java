package dev.shunter.cli.traces;

import dev.shunter.cli.ReadingOptions;
import dev.shunter.cli.output.Terminal;
import dev.shunter.trace.Machines;
import dev.shunter.trace.Trace;
import dev.shunter.trace.TraceOptions;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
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
            names = "--estimates",
            paramLabel = "trace|exact",
            order = 18,
            description = "What the policies are told: the trace's estimates (default), or the actual times.")
    Estimates estimates = Estimates.TRACE;

    @Mixin
    ReadingOptions reading;

    enum Estimates {
        TRACE,
        EXACT
    }

    /** Reads it whole, and tells the user what was skipped or assumed. */
    Trace read() {
        TraceOptions options = reading.with(machines, estimates == Estimates.EXACT);
        Trace trace = file.toString().equals("-") ? Trace.read(System.in, name(), options) : Trace.read(file, options);
        trace.notes().forEach(note -> Terminal.note(name() + ": " + note));

        return trace;
    }

    String name() {
        return file.toString().equals("-") ? "standard input" : file.toString();
    }
}
