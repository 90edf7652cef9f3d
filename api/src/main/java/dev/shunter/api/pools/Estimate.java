package dev.shunter.api.pools;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a pool has learnt of one kind or, where the kind is null, of one owner's jobs that name none.
 *
 * @param json the same, as docs/topics.md gives it
 */
public record Estimate(@Nullable String kind, @Nullable String owner, List<OnClass> classes, String json) {
    /** The seconds that a job of size 1 takes on a class, and how many runs have succeeded there. */
    public record OnClass(String machineClass, double secondsPerUnit, long runs) {}
}
