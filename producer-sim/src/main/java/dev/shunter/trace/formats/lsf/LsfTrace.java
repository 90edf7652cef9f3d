package dev.shunter.trace.formats.lsf;

import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.Quantities;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.AccountingLog;
import dev.shunter.trace.formats.common.Amount;
import dev.shunter.trace.formats.common.Counts;
import dev.shunter.trace.formats.common.LogLines;
import dev.shunter.trace.formats.common.LoggedJob;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** LSF's {@code lsb.acct}. Each run that has ended has one JOB_FINISH record. */
public final class LsfTrace {
    private static final Pattern RECORD = Pattern.compile("\"[A-Z][A-Z0-9_]+\" +\"\\d[\\d.]*\" +\\d");
    private static final Pattern USAGE = Pattern.compile("rusage\\[([^\\]]*)]");
    private static final int LONGEST_RECORD = 1 << 20;

    private final TraceBuilder trace;
    private final AccountingLog log;

    /** A record whose command has a line break, as far as it has been read. */
    private final StringBuilder open = new StringBuilder();

    private boolean inQuotes;
    private long line;

    private LsfTrace(TraceBuilder trace) {
        this.trace = trace;
        this.log = new AccountingLog(trace);
        trace.countFromFirstRelease();
    }

    /** Other logs of LSF's have the same form, and lack these. */
    public static boolean isRecord(String line) {
        return RECORD.matcher(line).lookingAt() && line.matches("(?s)\"(JOB_FINISH|JOB_RESIZE|EVENT_ADRSV_FINISH)\".*");
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
        LsfTrace lsf = new LsfTrace(trace);
        LogLines.read(text, trace, row -> RECORD.matcher(row).lookingAt(), lsf::gather);
        lsf.dropOpen();
        lsf.log.finish();
    }

    private void gather(String row, long number) {
        if (RECORD.matcher(row).lookingAt() || !inQuotes || open.length() > LONGEST_RECORD) {
            dropOpen();
            line = number;
            if (!RECORD.matcher(row).lookingAt()) {
                throw trace.fault(line, "it is not a record like \"JOB_FINISH\" \"10.1\" ...");
            }
        }
        open.append(row).append('\n');
        inQuotes ^= row.chars().filter(c -> c == '"').count() % 2 == 1;
        if (!inQuotes) {
            String whole = open.toString();
            open.setLength(0);
            try {
                add(whole);
            } catch (IllegalArgumentException e) {
                throw trace.fault(line, String.valueOf(e.getMessage()));
            }
        }
    }

    private void dropOpen() {
        if (inQuotes) {
            inQuotes = false;
            open.setLength(0);
            trace.badRow(trace.fault(line, "a quote is not closed"));
        }
    }

    private void add(String text) {
        if (!text.startsWith("\"JOB_FINISH\"")) {
            trace.skip("a record other than a run's end");
            return;
        }
        LsfRecord job = new LsfRecord(text);
        long start = job.number(LsfRecord.START);
        long submit = job.number(LsfRecord.SUBMIT);
        long end = job.number(LsfRecord.END);
        if (start <= 0) {
            trace.skip("never started");
            return;
        } else if (submit <= 0 || end < start) {
            throw new IllegalArgumentException(
                    submit <= 0 ? "it has no time of submission" : "it ends before it starts");
        }
        Amount slots = Amount.largest(
                new Amount(
                        "execHosts",
                        job.hosts().stream()
                                .mapToLong(host ->
                                        host.contains("*") ? Counts.count(host.substring(0, host.indexOf('*'))) : 1)
                                .sum()),
                new Amount("numProcessors", job.number(LsfRecord.PROCESSORS)));
        Amount hosts = new Amount(
                "execHosts",
                job.hosts().stream()
                        .map(host -> host.substring(host.indexOf('*') + 1))
                        .distinct()
                        .count());
        Amount gpus = log.read(
                line,
                trace.counts(Resources.GPUS) || trace.options().width() == TraceOptions.Width.GPUS,
                () -> reserved(
                        job,
                        "ngpus(?:_physical|_excl_[pt]|_shared)?",
                        cell -> Math.round(Quantities.real(cell)),
                        slots,
                        hosts));
        Amount memory = log.read(line, trace.counts(Resources.MEMORY), () -> memory(job, slots, hosts));
        log.addRun(
                line,
                Long.toString(start),
                new LoggedJob(
                        job.text(LsfRecord.JOB) + (job.index() > 0 ? "[" + job.index() + "]" : ""),
                        submit * 1_000_000,
                        (end - start) * 1_000_000,
                        job.runLimit() * 1_000_000,
                        job.name().replaceFirst("\\[[\\d,:-]+](%\\d+)?$", ""),
                        job.text(LsfRecord.USER),
                        switch (trace.options().width()) {
                            case CPUS -> slots;
                            case NODES -> hosts;
                            case GPUS -> gpus;
                        },
                        memory,
                        gpus));
    }

    /** A site may count in gigabytes, which the record does not say. Its jobs then seem to use a hundred times what they reserved. */
    private static Amount memory(LsfRecord job, Amount slots, Amount hosts) {
        Amount reserved = reserved(job, "mem", cell -> Counts.size(cell, 1 << 20), slots, hosts);
        Amount peak = new Amount("maxRMem", job.peakMemory()).times(1024);
        return reserved.value() > peak.value() / 100 ? reserved : peak;
    }

    /** From {@code rusage[mem=4096:ngpus_physical=1/task]}. Unless it says otherwise, an amount is for each host. */
    private static Amount reserved(
            LsfRecord job, String name, ToLongFunction<String> parser, Amount slots, Amount hosts) {
        Pattern entry = Pattern.compile("(?:^|[:,\\s])" + name + "\\s*=\\s*\\(?([^\\s:,/|)]+)(?:/(task|host|job))?");
        for (Matcher usage = USAGE.matcher(job.resources()); usage.find(); ) {
            Matcher found = entry.matcher(usage.group(1));
            if (found.find()) {
                long copies = switch (String.valueOf(found.group(2))) {
                    case "job" -> 1;
                    case "task" -> slots.value();
                    default -> hosts.value();
                };
                return new Amount("rusage", parser.applyAsLong(found.group(1))).times(copies);
            }
        }
        return Amount.NONE;
    }
}
