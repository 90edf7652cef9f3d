package dev.shunter.trace.formats.sge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.AccountingLog;
import dev.shunter.trace.formats.common.Amount;
import dev.shunter.trace.formats.common.Counts;
import dev.shunter.trace.formats.common.LogLines;
import dev.shunter.trace.formats.common.LoggedJob;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Cells;
import dev.shunter.trace.text.Fields;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Grid Engine's {@code accounting}, with colons between the fields, or its {@code accounting.jsonl}. A run has one record. */
public final class SgeTrace {
    private static final Pattern RECORD = Pattern.compile("(?:[^:]*+:){5}\\d++:[^:]*+:-?\\d++:(?:[\\d.]++:){3}");

    /** The places of the fields that are read, up to the category. */
    private static final Map<String, Integer> PLACES = Map.of(
            "owner",
            3,
            "job_name",
            4,
            "job_number",
            5,
            "submission_time",
            8,
            "start_time",
            9,
            "end_time",
            10,
            "ru_wallclock",
            13,
            "slots",
            34,
            "task_number",
            35);

    private static final int CATEGORY = 39;

    /** What clusters call the memory for each slot, the nearest to real memory first. */
    private static final List<String> MEMORY = List.of(
            "m_mem_free",
            "mem_free",
            "mf",
            "h_rss",
            "ram_free",
            "mem",
            "virtual_free",
            "vf",
            "h_vmem",
            "s_vmem",
            "h_data");

    private static final List<String> GPUS = List.of("gpu", "gpus", "ngpus", "gpu_card", "nvidia_gpu");

    private final ObjectMapper json = new ObjectMapper();
    private final TraceBuilder trace;
    private final AccountingLog log;
    private final Map<String, String> values = new HashMap<>();

    private SgeTrace(TraceBuilder trace) {
        this.trace = trace;
        this.log = new AccountingLog(trace);
        trace.countFromFirstRelease();
    }

    public static boolean isRecord(String line) {
        return line.startsWith("{")
                ? line.endsWith("}") && line.contains("\"job_number\"") && line.contains("\"submission_time\"")
                : RECORD.matcher(line).lookingAt();
    }

    public static void read(TraceText text, TraceBuilder trace) throws IOException {
        SgeTrace sge = new SgeTrace(trace);
        if (trace.options().width() == TraceOptions.Width.NODES) {
            throw trace.fault("Grid Engine's log names only a job's first host, so it has no --width nodes");
        }
        LogLines.read(text, trace, SgeTrace::isRecord, (row, line) -> {
            try {
                if (!row.startsWith("#") && row.length() > 1) {
                    sge.split(row);
                    sge.add(line);
                }
            } catch (IllegalArgumentException e) {
                throw trace.fault(line, String.valueOf(e.getMessage()));
            }
        });
        sge.log.finish();
    }

    private void split(String row) {
        values.clear();
        if (row.startsWith("{")) {
            try {
                JsonNode record = json.readTree(row);
                Stream.concat(PLACES.keySet().stream(), Stream.of("category", "pe_taskid", "maxvmem"))
                        .forEach(name -> values.put(name, record.findPath(name).asText("")));
                // It is whole seconds there, and the times are finer.
                values.remove("ru_wallclock");
            } catch (JsonProcessingException e) {
                throw new IllegalArgumentException("it is not valid JSON", e);
            }
            return;
        }
        List<String> fields = Fields.of(row, ":");
        if (fields.size() <= PLACES.getOrDefault("task_number", 0) || !isRecord(row)) {
            throw new IllegalArgumentException(
                    "it is not a whole record, which has over 40 fields with colons between");
        }
        PLACES.forEach((name, place) -> values.put(name, fields.get(place)));
        // The category may hold colons. It ends where a time, a task's id and a size follow.
        int end = IntStream.range(CATEGORY + 1, fields.size() - 2)
                .filter(at -> fields.get(at).matches("\\d+\\.\\d+")
                        && fields.get(at + 2).matches("[\\d.]+"))
                .findFirst()
                .orElse(CATEGORY + 1);
        if (end + 2 < fields.size()) {
            // Univa writes the byte 255 for a colon.
            values.putAll(Map.of(
                    "category",
                    String.join(":", fields.subList(CATEGORY, end)).replace('\u00ff', ':'),
                    "pe_taskid",
                    fields.get(end + 1),
                    "maxvmem",
                    fields.get(end + 2)));
        }
    }

    private void add(long line) {
        long release = instant("submission_time");
        long start = instant("start_time");
        if (!text("pe_taskid").matches("(?i)|none|null")) {
            trace.skip("a task of a parallel job, which has a record of its own");
            return;
        } else if (start == 0 || release == 0) {
            trace.skip(start == 0 ? "never started" : "unknown submit time");
            return;
        }
        long clock = text("ru_wallclock").isEmpty() ? 0 : Cells.secondsOrUnknown(text("ru_wallclock"), Limits.RUN_TIME);
        long runTime = clock > 0 ? clock : instant("end_time") - start;
        if (runTime < 0) {
            throw new IllegalArgumentException("it ends before it starts");
        }
        Amount slots = log.read(line, log.widthCounts(), this::slots);
        Amount gpus = log.read(
                line,
                trace.counts(Resources.GPUS) || trace.options().width() == TraceOptions.Width.GPUS,
                () -> asked(GPUS, cell -> gpus(cell, slots)));
        Amount memory = log.read(
                line,
                trace.counts(Resources.MEMORY),
                () -> Amount.first(List.of(
                        () -> asked(MEMORY, SgeTrace::size).times(slots.value()),
                        () -> new Amount(
                                "maxvmem", text("maxvmem").isEmpty() ? 0 : (long) Quantities.real(text("maxvmem"))))));
        String task = text("task_number");
        log.addRun(
                line,
                Long.toString(start),
                new LoggedJob(
                        text("job_number") + (task.matches("[1-9]\\d{0,8}") ? "." + task : ""),
                        release,
                        runTime,
                        log.read(line, false, () -> asked(List.of("h_rt", "s_rt"), SgeTrace::duration))
                                .value(),
                        text("job_name"),
                        text("owner"),
                        trace.options().width() == TraceOptions.Width.GPUS ? gpus : slots,
                        memory,
                        gpus));
    }

    private Amount slots() {
        Matcher parallel = Pattern.compile("-pe \\S+ (\\d+)").matcher(text("category"));
        return Amount.first(List.of(
                () -> new Amount("slots", text("slots").isEmpty() ? 0 : Counts.strictCount(text("slots"))),
                () -> new Amount("-pe", parallel.find() ? Counts.count(parallel.group(1)) : 0)));
    }

    /** The first of these that the job's -l has. */
    private Amount asked(List<String> names, ToLongFunction<String> parser) {
        Map<String, String> asked = new HashMap<>();
        for (Matcher list = Pattern.compile("(?:^| )-l (\\S+)").matcher(text("category")); list.find(); ) {
            Fields.of(list.group(1), ",").stream()
                    .map(entry -> entry.split("=", 2))
                    .filter(entry -> entry.length == 2 && !entry[1].equalsIgnoreCase("INFINITY"))
                    .forEach(entry -> asked.putIfAbsent(entry[0], entry[1]));
        }
        return Amount.first(names.stream()
                .filter(asked::containsKey)
                .<Supplier<Amount>>map(
                        name -> () -> new Amount(name, parser.applyAsLong(requireNonNull(asked.get(name)))))
                .toList());
    }

    /** A whole number is taken for the job's, and a fraction for each slot's. */
    private static long gpus(String cell, Amount slots) {
        double count;
        if (cell.matches("(?i)true|false")) {
            count = Boolean.parseBoolean(cell) ? 1 : 0;
        } else {
            count = Quantities.real(cell.replaceFirst("\\(.*", ""));
        }
        return (long) Math.ceil(count == Math.rint(count) ? count : count * Math.max(1, slots.value()) - 0.01);
    }

    /** A small letter counts in thousands, and a capital in 1,024s. */
    private static long size(String cell) {
        int power = cell.isEmpty() ? 0 : "kmgt".indexOf(cell.charAt(cell.length() - 1)) + 1;
        return Math.round(Counts.size(cell, 1) * Math.pow(1000.0 / 1024, power));
    }

    /** Seconds, or hours, minutes and seconds, of which any may be empty. */
    private static long duration(String cell) {
        double seconds = 0;
        for (String part : Fields.of(cell, ":")) {
            seconds = 60 * seconds + (part.isEmpty() ? 0 : Quantities.real(part));
        }
        return Cells.inRange(cell, (long) (seconds * 1e6), Limits.RUN_TIME);
    }

    /** In microseconds. The kinds of Grid Engine write seconds, milliseconds or microseconds, which their sizes tell apart. */
    private long instant(String name) {
        if (!text(name).matches("\\d{1,16}(\\.\\d+)?")) {
            throw new IllegalArgumentException(name + ": '" + Text.excerpt(text(name)) + "' is not a time");
        }
        double time = Double.parseDouble(text(name));
        if (time < 1e11) {
            return Math.round(time * 1e6);
        }
        return Math.round(time < 1e14 ? time * 1e3 : time);
    }

    private String text(String name) {
        return values.getOrDefault(name, "");
    }
}
