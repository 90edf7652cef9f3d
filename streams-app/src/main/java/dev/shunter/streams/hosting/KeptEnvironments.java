package dev.shunter.streams.hosting;

import dev.shunter.launch.LaunchSettings;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Refusal;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.streams.records.Outbox;
import dev.shunter.streams.store.EnvironmentEntries;
import dev.shunter.streams.store.EnvironmentEntries.Due;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Has each environment deleted from its topic once no job can need it, not even for a rerun. The router looks only at their keys. */
final class KeptEnvironments {
    /** The least that one is kept, even if no job has taken it. The rest of its array or list may still be on its way. */
    private static final Duration GRACE = Duration.ofMinutes(1);

    /** Kafka compacts only a closed segment, and closes one only as it appends. So a second tombstone follows the first. */
    private static final Duration SEGMENT_AGE = Duration.ofMinutes(11);

    /** The longest wait for the first job, which never comes if its submitter was killed. */
    private static final Duration UNCLAIMED = Duration.ofHours(1);

    private static final int AT_ONCE = 1000;

    private final EnvironmentEntries entries;
    private final Outbox outbox;
    private final long keepMillis;
    private final LongSupplier clock;

    /** Nothing is deleted before this, since a job that needs it may be among the inputs that came while no router ran. */
    private final long caughtUpAt;

    /** How many unfinished jobs have each, by its key. */
    private final Map<String, Integer> users = new HashMap<>();

    /** No entry is due sooner. */
    private long nextDue;

    KeptEnvironments(EnvironmentEntries entries, Outbox outbox, Duration keep, LongSupplier clock) {
        this.entries = entries;
        this.outbox = outbox;
        this.keepMillis = Math.max(keep.toMillis(), GRACE.toMillis());
        this.clock = clock;
        this.caughtUpAt = clock.getAsLong() + GRACE.toMillis();
        findNext();
    }

    /** For an environment that has just been written. It goes soon, unless a job has taken it by then. */
    void expect(String key) {
        long due = clock.getAsLong() + Math.min(keepMillis, UNCLAIMED.toMillis());
        entries.putTimeAlone(new Due(due, key));
        entries.putTimeAlone(new Due(due + SEGMENT_AGE.toMillis(), key));
        nextDue = Math.min(nextDue, due);
    }

    /** Throws {@link Refusal} if the job's has gone. */
    void requireKept(JobSubmission rerun) {
        String key = keyOf(rerun.getPool(), rerun.getLaunch());
        if (key != null && !users.containsKey(key) && entries.find(key) == null) {
            throw new Refusal(
                    Refusal.Reason.INVALID, "its variables are no longer kept (--keep-variables); submit it afresh");
        }
    }

    /** For a job that the pool is about to take, or has restored. */
    void hold(String pool, Job job) {
        String key = keyOf(pool, job.launch().settings());
        if (key != null) {
            users.merge(key, 1, Integer::sum);
        }
    }

    /** For such a job that has ended, or was refused after all. An earlier entry is moved only later. */
    void release(String pool, Job job, boolean forRerun) {
        String key = keyOf(pool, job.launch().settings());
        if (key != null) {
            users.merge(key, -1, (old, less) -> old == 1 ? null : old + less);
            keep(key, forRerun ? keepMillis : GRACE.toMillis());
        }
    }

    /** For a job that was refused. */
    void passOver(JobSubmission job) {
        String key = job.getRerunOf() != null ? null : keyOf(job.getPool(), job.getLaunch());
        if (key != null) {
            keep(key, GRACE.toMillis());
        }
    }

    private void keep(String key, long millis) {
        Due due = new Due(clock.getAsLong() + millis, key);
        Due earlier = entries.find(key);
        // To move it for each of a million jobs would double what they write.
        if (earlier == null || due.time() - earlier.time() > GRACE.toMillis() / 10) {
            if (earlier != null) {
                entries.remove(earlier);
            }
            entries.put(due);
            nextDue = Math.min(nextDue, due.time());
        }
    }

    /** In Unix milliseconds. */
    long nextDue() {
        return Math.max(nextDue, caughtUpAt);
    }

    void removeDue() {
        long now = clock.getAsLong();
        if (nextDue() > now) {
            return;
        }
        for (Due due : entries.first(nextDue, AT_ONCE)) {
            if (due.time() <= now) {
                remove(due, now);
            }
        }
        findNext();
    }

    /** One that is in use again gets a new entry when its jobs end. */
    private void remove(Due due, long now) {
        Due kept = entries.find(due.key());
        boolean first = due.equals(kept);
        if (kept != null && !first) {
            entries.removeTimeAlone(due);
            return;
        }
        entries.remove(due);
        if (!users.containsKey(due.key())) {
            outbox.forgetEnvironment(due.key());
            if (first) {
                entries.putTimeAlone(new Due(now + SEGMENT_AGE.toMillis(), due.key()));
            }
        }
    }

    private void findNext() {
        nextDue = entries.first(nextDue, 1).stream()
                .mapToLong(Due::time)
                .findFirst()
                .orElse(Alarm.NEVER);
    }

    private static @Nullable String keyOf(String pool, Map<String, String> settings) {
        LaunchSettings.Reference reference = new LaunchSettings(settings).environment();
        return reference == null ? null : pool + '\0' + reference.id();
    }
}
