package dev.shunter.trace.formats.csv;

import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.records.Interner;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Traits;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.trace.formats.common.TraceBuilder;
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
    public static void read(TraceText text, TraceBuilder trace, String pool, BiConsumer<Long, JobSubmission> sink)
            throws IOException {
        Interner interner = new Interner();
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
            JobSubmission job = JobRecords.blank();
            job.setPool(pool);
            job.setJob(row.id());
            job.setRelease(row.release());
            job.setWeight(row.weight());
            job.setTime(times);
            job.setAnyTime(anyTime);
            job.setScv(row.scv());
            job.setArgs(row.read(columns.args, Words::split));
            job.setClasses(timed ? List.of() : classes);
            JobRecords.write(traits, job);
            try {
                JobSpecs.check(job, interner);
            } catch (IllegalArgumentException e) {
                throw row.fault(CsvColumns.NONE, e.getMessage());
            }
            sink.accept(row.line, job);
        });
    }
}
