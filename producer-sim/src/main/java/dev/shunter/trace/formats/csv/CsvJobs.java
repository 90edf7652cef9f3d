package dev.shunter.trace.formats.csv;

import dev.shunter.client.ClassLists;
import dev.shunter.scheduler.Launch;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.JobRequest;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.formats.json.JsonLines;
import dev.shunter.trace.text.TraceText;
import dev.shunter.trace.text.Words;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** The native CSV as jobs to submit. */
public final class CsvJobs {
    private CsvJobs() {}

    /** The sink gets each with its line. */
    public static void read(TraceText text, TraceBuilder trace, String pool, BiConsumer<Long, JobRequest> sink)
            throws IOException {
        ClassLists classLists = new ClassLists();
        CsvRows rows = new CsvRows(text, trace, true);
        CsvColumns columns = rows.columns;
        if (rows.header.names().stream().noneMatch(CsvHeader::isNative) && columns.args == CsvColumns.NONE) {
            throw columns.missing("job");
        }
        if (!columns.has("time")) {
            trace.note("it gives no times, so the pool will learn them");
        }
        Map<String, Integer> byClass = new LinkedHashMap<>();
        columns.classesOf("time").forEach(name -> byClass.put(name, columns.findFor("time", name)));
        int plain = columns.find("time");
        rows.forEach(row -> {
            List<String> classes = row.classes();
            Map<String, Long> times = new LinkedHashMap<>();
            byClass.forEach((name, column) -> times.put(name, row.time(column)));
            times.values().removeIf(time -> time == RunTimes.CANNOT_RUN);
            boolean timed = !times.isEmpty();
            if (times.keySet().removeIf(name -> !classes.isEmpty() && !classes.contains(name)) && times.isEmpty()) {
                throw row.fault(columns.classes, "the job has no time for any of these classes");
            }
            Long anyTime = timed || row.cell(plain).isEmpty() ? null : row.time(plain);
            Traits traits = row.traits(!timed && anyTime == null, true);
            JobRequest job = new JobRequest(
                    pool,
                    row.id(),
                    row.release(),
                    row.weight(),
                    times,
                    anyTime,
                    Map.of(),
                    row.scv(),
                    row.read(columns.args, Words::split),
                    0,
                    null,
                    traits.kind(),
                    traits.size(),
                    traits.owner(),
                    traits.slots(),
                    timed ? List.of() : classes,
                    Launch.DEFAULT_MAX_LOST_WORKERS,
                    null,
                    0,
                    List.of(),
                    null);
            try {
                JsonLines.check(job, classLists);
            } catch (IllegalArgumentException e) {
                throw row.fault(CsvColumns.NONE, e.getMessage());
            }
            sink.accept(row.line, job);
        });
    }
}
