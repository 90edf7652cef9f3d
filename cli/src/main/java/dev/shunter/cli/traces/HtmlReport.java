package dev.shunter.cli.traces;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.json.JsonText;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.StopCause;
import dev.shunter.scheduler.simulation.Comparison;
import dev.shunter.scheduler.simulation.Schedule;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.text.Figures;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** A comparison as a {@link Page}. */
final class HtmlReport {
    static final int MAX_JOBS = 1_000_000;

    private HtmlReport() {}

    static void write(String title, ComparisonReport result, Writer out) throws IOException {
        Page.write("report.html", summary(title, result), Map.of("jobs", jobs(result)), out);
    }

    private static Map<String, @Nullable Object> summary(String title, ComparisonReport result) {
        Map<String, @Nullable Object> summary = result.toJson();
        summary.put("title", title);
        summary.put("estimates", result.estimates());
        summary.put("notes", result.trace().notes());
        summary.put(
                "machines",
                result.trace().workload().machines().stream()
                        .map(group -> JsonText.object(
                                "name", group.machineClass(), "count", group.count(), "per_worker", group.perWorker()))
                        .toList());
        return summary;
    }

    /**
     * Columns of little-endian numbers, compressed and in Base64: the releases as doubles from the first, the weights,
     * then for each run its waits, run times and first machines, all as floats. Last comes JSON: the ids, and for each run the further
     * machines of its wide jobs, as triples of a job, a first machine and a count, and the stays of its jobs that were stopped. */
    private static String jobs(ComparisonReport result) throws IOException {
        Workload workload = result.trace().workload();
        int jobs = workload.size();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(Base64.getEncoder().wrap(bytes), 1 << 16)) {
            ByteBuffer releases = ByteBuffer.allocate(jobs * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            IntStream.range(0, jobs)
                    .forEach(job -> releases.putDouble((workload.release(job) - workload.release(0)) / 1e6));
            out.write(releases.array());
            out.write(floats(jobs, job -> workload.weight(job) / 1e6));
            for (Comparison.Run run : result.comparison().runs()) {
                Schedule schedule = run.schedule();
                out.write(floats(jobs, job -> (schedule.start(job) - workload.release(job)) / 1e6));
                out.write(floats(jobs, job -> (schedule.completion(job) - schedule.start(job)) / 1e6));
                out.write(floats(jobs, schedule::machine));
            }
            List<List<Integer>> spans = result.comparison().runs().stream()
                    .map(run -> furtherMachines(run.schedule()))
                    .toList();
            out.write(JsonText.write(JsonText.object(
                            "ids",
                            IntStream.range(0, jobs).mapToObj(workload::id).toList(),
                            "spans",
                            spans,
                            "stays",
                            result.comparison().runs().stream()
                                    .map(run -> stays(run.schedule()))
                                    .toList()))
                    .getBytes(UTF_8));
        }
        return bytes.toString(UTF_8);
    }

    private static List<Integer> furtherMachines(Schedule schedule) {
        List<Integer> spans = new ArrayList<>();
        for (int job = 0; job < schedule.workload().size(); job++) {
            int[] machines = schedule.machines(job);
            for (int from = 1, to = 2; from < machines.length; to++) {
                if (to == machines.length || machines[to] != machines[to - 1] + 1) {
                    Collections.addAll(spans, job, machines[from], to - from);
                    from = to;
                }
            }
        }
        return spans;
    }

    /** Each run of each job that has several. Times are seconds from the first release. */
    private static List<Object> stays(Schedule schedule) {
        List<Object> stays = new ArrayList<>();
        long origin = schedule.workload().release(0);
        for (int job = 0;
                job < schedule.workload().size() && schedule.workload().canBeStoppedBy(Policy.AUTO);
                job++) {
            List<Schedule.Run> runs = schedule.runs(job);
            for (Schedule.Run run : runs.size() > 1 ? runs : List.<Schedule.Run>of()) {
                StopCause stop = run.stop();
                stays.add(JsonText.object(
                        "job",
                        job,
                        "machines",
                        run.machines(),
                        "start",
                        (run.start() - origin) / 1e6,
                        "end",
                        (run.end() - origin) / 1e6,
                        "stop",
                        stop == null
                                ? null
                                : JsonText.object("reason", Figures.word(stop.reason()), "subject", stop.subject())));
            }
        }
        return stays;
    }

    private static byte[] floats(int count, IntToDoubleFunction value) {
        ByteBuffer column = ByteBuffer.allocate(count * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        IntStream.range(0, count).forEach(job -> column.putFloat((float) value.applyAsDouble(job)));
        return column.array();
    }
}
