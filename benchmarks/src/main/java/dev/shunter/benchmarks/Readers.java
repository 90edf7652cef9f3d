package dev.shunter.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.Formats;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How the log readers' time and memory grow from 100,000 rows to 1,000,000. */
final class Readers {
    private record Log(String name, String head, IntFunction<String> row, String foot) {}

    private static final List<Log> LOGS = List.of(
            new Log(
                    "sacct",
                    "JobID|JobName|Submit|Elapsed|Timelimit|NCPUS|State|SubmitLine\n",
                    i -> i + "|a|b|" + at(i) + "|00:10:00|01:00:00|1|COMPLETED|cat x | wc"
                            + (i % 4 == 0 ? "\nls\n" : "\n"),
                    ""),
            new Log(
                    "sacct, fixed width",
                    "JobID            Submit    Elapsed\n------------ ---------- ----------\n",
                    i -> String.format(Locale.ROOT, "%-12d %d   00:10:00%n", i, at(i)),
                    ""),
            new Log(
                    "sacct --json",
                    "{\"jobs\": [",
                    i -> (i > 1 ? "," : "") + "{\"job_id\": " + i + ", \"time\": {\"elapsed\": 600, \"submission\": "
                            + at(i) + "}}\n",
                    "]}"),
            new Log(
                    "PBS",
                    "",
                    i -> "03/02/2026 09:10:05;E;" + i + ".hub;user=u jobname=n ctime=" + at(i) + " start=" + at(i)
                            + " resources_used.walltime=00:10:00\n",
                    ""),
            new Log(
                    "SWF, all in parts",
                    "; Preemption: Yes\n",
                    i -> (i + 1) / 2 + " " + i + " 0 50 1 -1 -1 1 200 -1 " + (3 - i % 2) + " 1 1 1 1 1 -1 -1\n",
                    ""),
            new Log("CSV, start and end", "release,start,end\n", i -> i + "," + i + "," + (i + 600) + "\n", ""));

    private Readers() {}

    static void report() throws IOException {
        for (Log log : LOGS) {
            double[] small = measure(log, 100_000);
            double[] large = measure(log, 1_000_000);
            Benchmarks.print(
                    "%-20s %.2f s to %.2f s (x%.1f), %.0f MB to %.0f MB (x%.1f)",
                    log.name, small[0], large[0], large[0] / small[0], small[1], large[1], large[1] / small[1]);
        }
    }

    private static long at(int row) {
        return 1_772_442_000L + row;
    }

    /** The seconds of a second reading, and the live megabytes as a first one reaches the end of the file. */
    private static double[] measure(Log log, int rows) throws IOException {
        byte[] bytes = IntStream.rangeClosed(1, rows)
                .mapToObj(log.row)
                .collect(Collectors.joining("", log.head, log.foot))
                .getBytes(UTF_8);
        TraceOptions options = TraceOptions.on(Machines.parse("n=4"));
        long before = liveBytes();
        AtomicLong atEnd = new AtomicLong();
        Formats.read(
                new ByteArrayInputStream(bytes) {
                    @Override
                    public synchronized int read(byte[] into, int offset, int length) {
                        if (available() == 0 && atEnd.get() == 0) {
                            atEnd.set(liveBytes());
                        }
                        return super.read(into, offset, length);
                    }
                },
                log.name,
                options);
        long start = System.nanoTime();
        if (Formats.read(new ByteArrayInputStream(bytes), log.name, options)
                        .workload()
                        .size()
                < rows / 2) {
            throw new IOException(log.name + ": rows were skipped");
        }
        return new double[] {Benchmarks.secondsSince(start), (atEnd.get() - before) / 1e6};
    }

    private static long liveBytes() {
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }
}
