package dev.shunter.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.schemas.Quantities;
import dev.shunter.trace.formats.Formats;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads traces from memory. */
final class Traces {
    private Traces() {}

    static TraceOptions on(String machines) {
        return TraceOptions.on(machines == null ? null : Machines.parse(machines));
    }

    static Trace read(String text, TraceOptions options) {
        return read(text.getBytes(UTF_8), options);
    }

    static Trace read(byte[] bytes, TraceOptions options) {
        return Formats.read(new ByteArrayInputStream(bytes), "t", options);
    }

    /** Each job as: id, release, weight, and expected/actual for each class. */
    static List<String> jobs(Trace trace) {
        Workload w = trace.workload();
        return IntStream.range(0, w.size())
                .mapToObj(j -> w.id(j) + " " + Quantities.format(w.release(j)) + " " + Quantities.format(w.weight(j))
                        + IntStream.range(0, w.machines().size())
                                .mapToObj(k -> w.expected(j, k) < 0
                                        ? " -"
                                        : " " + Quantities.format(w.expected(j, k)) + "/"
                                                + Quantities.format(w.actual(j, k)))
                                .collect(Collectors.joining()))
                .toList();
    }
}
