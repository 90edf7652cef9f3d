package dev.shunter.streams.records;

import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.LearntEstimate;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.Usage;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.KindUsage;
import dev.shunter.schemas.PoolResources;
import dev.shunter.schemas.RunUsage;
import dev.shunter.schemas.WorkerResources;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** The header {@code shunter.resources}, of events, statuses and estimates. */
public final class ResourceHeaders {
    private static final int WORKERS_SHOWN = 5000;

    private ResourceHeaders() {}

    /** These headers, and that one unless it is null. */
    public static Map<String, SpecificRecordBase> add(
            Map<String, SpecificRecordBase> headers, @Nullable SpecificRecordBase resources) {
        if (resources == null) {
            return headers;
        }
        Map<String, SpecificRecordBase> all = new HashMap<>(headers);
        all.put(Codec.RESOURCES_HEADER, resources);
        return all;
    }

    static @Nullable JobResources of(Event event) {
        if (event instanceof Event.Started e) {
            return of(e.job(), e.run(), null);
        } else if (event instanceof Event.Completed e) {
            return of(e.job(), e.run(), e.result());
        } else if (event instanceof Event.Requeued e) {
            return of(e.job(), e.run(), e.result());
        } else if (event instanceof Event.Held e) {
            JobResources held = of(e.job(), null, null);
            if (held != null) {
                Map<String, Long> shortOf = new TreeMap<>(held.getNeeds());
                shortOf.entrySet().removeIf(need -> need.getValue() <= e.most().amountOf(need.getKey()));
                shortOf.replaceAll((name, unused) -> e.most().amountOf(name));
                held.setShortOf(shortOf);
            }
            return held;
        }
        return event instanceof Event.Assigned e ? of(e.job(), null, null) : null;
    }

    private static @Nullable JobResources of(Job job, Event.@Nullable Run run, @Nullable Result result) {
        Resources needs = job.traits().needs().resources();
        RunUsage usage = result == null ? null : usage(result);
        if (needs.isEmpty() && usage == null) {
            return null;
        }
        return new JobResources(needs.toMap(), run == null ? List.of() : run.gpus(), Map.of(), usage);
    }

    static @Nullable RunUsage usage(Result result) {
        Usage used = result.usage();
        return used == null ? null : new RunUsage(orNull(used.peakMemory()), used.cpuTime(), used.outOfMemory());
    }

    public static @Nullable PoolResources of(PoolView pool) {
        if (pool.sizes().isEmpty()
                && pool.lacks().stream().allMatch(lack -> lack.resources().isEmpty())) {
            return null;
        }
        List<WorkerResources> workers = pool.sizes().stream()
                .limit(WORKERS_SHOWN)
                .map(worker -> {
                    Map<String, Long> total = worker.total().toMap();
                    total.remove(Resources.MEMORY, Resources.UNLIMITED);
                    return new WorkerResources(
                            worker.machine(), worker.machineClass(), worker.slots(), total, worker.held());
                })
                .toList();
        return new PoolResources(
                workers,
                pool.sizes().size() - workers.size(),
                pool.lacks().stream().map(lack -> lack.resources().toMap()).toList());
    }

    /** Leaves out half the workers. Returns whether there was any. */
    static boolean shrink(PoolResources pool) {
        int before = pool.getWorkers().size();
        pool.setWorkers(pool.getWorkers().subList(0, before / 2));
        pool.setWorkersOmitted(pool.getWorkersOmitted() + before - before / 2);
        return before > 0;
    }

    public static @Nullable KindUsage of(LearntEstimate estimate) {
        Note.RecentUse use = estimate.use();
        return use == null
                ? null
                : new KindUsage(
                        use.slots(),
                        orNull(use.memory()),
                        Collections.max(use.cores()) / 1000.0,
                        orNull(Collections.max(use.peaks())));
    }

    private static @Nullable Long orNull(long bytes) {
        return bytes == 0 ? null : bytes;
    }
}
