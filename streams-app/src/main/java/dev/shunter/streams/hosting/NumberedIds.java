package dev.shunter.streams.hosting;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Refusal;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Knows the single jobs whose ids look like those of an array's, as {@code nightly.2} does. Another owner's array {@code nightly} would be
 * accepted only in part, so it is refused whole.
 */
final class NumberedIds {
    private final String pool;
    private final PartitionContext shared;

    /** For each array's id, how many such unfinished jobs each owner has. The ended ones are among the finished ids. */
    private final Map<String, Map<String, Integer>> unfinished = new HashMap<>();

    NumberedIds(String pool, PartitionContext shared) {
        this.pool = pool;
        this.shared = shared;
    }

    /** The job's own array, or else the one whose task has such an id. */
    static @Nullable String arrayOf(Job job) {
        int dot = job.id().lastIndexOf('.');
        boolean numbered = dot > 0
                && dot < job.id().length() - 1
                && job.id().chars().skip(dot + 1).allMatch(c -> c >= '0' && c <= '9');
        return numbered ? job.id().substring(0, dot) : null;
    }

    /** For the first job of an array. Throws {@link Refusal}. */
    void checkFree(String array, Job first) {
        String owner = ownerOf(first);
        if (unfinished.getOrDefault(array, Map.of()).keySet().stream().anyMatch(other -> !other.equals(owner))
                || shared.finished().hasOthersNumbered(pool, array, owner, shared.now())) {
            throw new Refusal(
                    Refusal.Reason.ID_IN_USE,
                    "another owner's job has an id like '" + array + ".1', so the array needs another id");
        }
    }

    void add(Job job) {
        count(job, 1);
    }

    void ended(Job job) {
        String array = count(job, -1);
        if (array != null) {
            shared.finished().addNumbered(pool, array, ownerOf(job), shared.now());
        }
    }

    /** Returns the array that the job seems to be in, if it is in none. */
    private @Nullable String count(Job job, int sign) {
        String array = job.ties().array() == null ? arrayOf(job) : null;
        if (array != null) {
            Map<String, Integer> owners = unfinished.computeIfAbsent(array, unused -> new HashMap<>(2));
            owners.merge(ownerOf(job), sign, (old, more) -> old + more == 0 ? null : old + more);
            unfinished.remove(array, Map.of());
        }
        return array;
    }

    private static String ownerOf(Job job) {
        return requireNonNullElse(job.traits().owner(), "");
    }
}
