package dev.shunter.client.jobs;

import dev.shunter.api.jobs.JobCounts;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.Result;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.KindEstimate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * When a pool's jobs are expected to start and to end. It plays a {@linkplain PoolCopy copy} of the pool forward, as if no more jobs came
 * and all succeeded. An answer is null where there is nothing to go by.
 */
public final class Outlook {
    /** The most jobs that it plays. Large arrays give only their first ones, and it stops where the rest would come into play. */
    static final int MOST_JOBS = 5000;

    public static final Outlook UNKNOWN = new Outlook();

    /** The times are null once a job whose own is unknown has started. */
    private record Expected(
            @Nullable Instant start, @Nullable Instant end, int ahead) {}

    private static final class Array {
        ListedJob latest;
        int played;
        int started;
        int ended;
        long firstStart = Long.MAX_VALUE;
        long lastEnd;

        @Nullable
        Instant end;

        Array(ListedJob job) {
            latest = job;
        }

        JobCounts counts() {
            return JobSpecs.counts(latest.status().getProgress());
        }

        long omitted() {
            return Math.max(0, counts().accepted() - counts().ended() - played);
        }
    }

    private final Map<String, Expected> jobs = new HashMap<>();
    private final Map<String, Array> arrays = new HashMap<>();
    private final List<ListedJob> played = new ArrayList<>();

    private Outlook() {}

    /**
     * Plays these jobs.
     *
     * @param unfinished those that run, and then those that wait, the oldest first
     * @param latestOfArrays the records with the latest word on each array
     */
    public static Outlook of(
            PoolReport pool,
            List<ListedJob> unfinished,
            List<ListedJob> latestOfArrays,
            List<KindEstimate> estimates,
            Instant now) {
        Outlook outlook = new Outlook();
        for (ListedJob job : unfinished) {
            outlook.played.add(job);
            if (job.array() != null) {
                outlook.arrays.computeIfAbsent(job.array(), unused -> new Array(job)).played++;
            }
        }
        for (ListedJob job :
                Stream.concat(unfinished.stream(), latestOfArrays.stream()).toList()) {
            Array array = outlook.arrays.get(job.array());
            if (array != null && job.sequence() >= array.latest.sequence()) {
                array.latest = job;
            }
        }
        if (pool.machines() == pool.status().getMachines().size()
                && pool.resources().getWorkersOmitted() == 0) {
            outlook.new Play(new PoolCopy(pool, new ExpectedTimes(estimates), now)).run();
        }
        return outlook;
    }

    public @Nullable Instant start(String job) {
        Expected expected = jobs.get(job);
        return expected == null ? null : expected.start;
    }

    @Nullable
    Instant end(String job) {
        Expected expected = jobs.get(job);
        return expected == null ? null : expected.end;
    }

    /** How many waiting jobs start before this one on its class, or 0 if that is unknown. */
    int ahead(String job) {
        Expected expected = jobs.get(job);
        return expected == null ? 0 : expected.ahead;
    }

    public @Nullable Instant endOfArray(@Nullable String id) {
        Array array = arrays.get(id);
        return array == null ? null : array.end;
    }

    /** As it now stands, which the record of this job may not show. */
    int throttleOf(ListedJob job) {
        Array array = arrays.get(job.array());
        JobSubmission request = (array == null ? job : array.latest).request();
        return request == null ? 0 : request.getThrottle();
    }

    /** Of the last of the jobs that pass, which are this many. Null unless all their ends are known. */
    @Nullable
    Instant endOf(Predicate<ListedJob> test, long count) {
        List<ListedJob> chosen = played.stream().filter(test).toList();
        List<@Nullable Instant> ends = new ArrayList<>();
        long covered = chosen.size();
        for (ListedJob job : chosen) {
            Array array = arrays.get(job.array());
            // The rest of the count are then jobs of its array that were not played.
            boolean withOmitted = chosen.size() < count && array != null && array.omitted() > 0;
            Instant end = withOmitted ? null : end(job.id());
            ends.add(end != null ? end : endOfArray(job.array()));
            covered = withOmitted ? count : covered;
        }
        return ends.isEmpty() || ends.contains(null) || covered < count ? null : Collections.max(ends);
    }

    /** Plays the workers' part. */
    private final class Play {
        private static final Result SUCCESS = Result.of(Result.Kind.SUCCEEDED);

        private final PoolCopy copy;
        private final Queue<Event.Started> running = new PriorityQueue<>(Comparator.comparingLong(Play::endOf)
                .thenComparing(start -> start.job().id()));
        private final Map<String, Integer> startsByClass = new HashMap<>();
        private long knownUntil = Long.MAX_VALUE;
        private boolean exhausted;

        Play(PoolCopy copy) {
            this.copy = copy;
        }

        private static long endOf(Event.Started start) {
            return start.run().start() + start.run().expectedTime();
        }

        void run() {
            List<Event.Started> underWay = played.stream()
                    .flatMap(job -> Stream.ofNullable(copy.add(job)))
                    .toList();
            Pool pool = copy.build(notesOfArrays(), (sequence, time, event) -> {
                if (event instanceof Event.Started start && !exhausted) {
                    started(start, time, startsByClass.merge(start.run().machineClass(), 1, Integer::sum) - 1);
                }
            });
            underWay.forEach(start -> started(start, pool.clock(), 0));
            for (long time = pool.clock();
                    !exhausted && time <= Limits.RELEASE;
                    time = Math.min(pool.nextStep(), running.isEmpty() ? Long.MAX_VALUE : endOf(running.element()))) {
                pool.advanceTo(time);
                if (!running.isEmpty() && endOf(running.element()) <= time) {
                    Event.Started over = running.remove();
                    pool.finish(over.run().worker(), over.job().id(), over.attempt(), SUCCESS);
                    Stream.ofNullable(arrays.get(over.job().ties().array())).forEach(array -> array.ended++);
                }
            }
            arrays.values().forEach(array -> array.end = lastEndOf(array, pool.clock()));
        }

        private List<Note> notesOfArrays() {
            List<Note> notes = new ArrayList<>();
            arrays.forEach((id, array) -> {
                JobCounts real = array.counts();
                long accepted = real.ended() + array.played;
                int size = (int) (accepted + real.size() - real.accepted());
                notes.add(new Note.Tally(id, size, accepted, real.succeeded(), real.failed(), real.cancelled(), 0));
                notes.add(new Note.Throttle(id, throttleOf(array.latest)));
            });
            return notes;
        }

        private void started(Event.Started start, long now, int ahead) {
            String id = start.job().id();
            boolean guessed = copy.isGuessed(id);
            knownUntil = guessed ? Math.min(knownUntil, now) : knownUntil;
            boolean known = now <= knownUntil;
            running.add(start);
            jobs.put(
                    id,
                    new Expected(
                            known ? copy.instant(now) : null,
                            known && !guessed ? copy.instant(endOf(start)) : null,
                            ahead));
            Array array = arrays.get(start.job().ties().array());
            if (array != null) {
                array.firstStart = Math.min(array.firstStart, now);
                array.lastEnd = known && !guessed ? Math.max(array.lastEnd, endOf(start)) : Long.MAX_VALUE;
                exhausted |= ++array.started == array.played && array.omitted() > 0;
            }
        }

        /** One that was played in part goes on at the pace that it had. */
        private @Nullable Instant lastEndOf(Array array, long stoppedAt) {
            if (array.lastEnd == Long.MAX_VALUE
                    || array.counts().accepted() < array.counts().size()) {
                return null;
            } else if (array.omitted() == 0) {
                return array.started == array.played ? copy.instant(array.lastEnd) : null;
            }
            double end = array.firstStart
                    + (double) (stoppedAt - array.firstStart) / array.ended * (array.played + array.omitted());
            return exhausted && array.ended > 0 && end <= Limits.RELEASE ? copy.instant((long) end) : null;
        }
    }
}
