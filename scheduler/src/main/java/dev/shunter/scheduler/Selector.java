package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/**
 * Chooses some of a pool's unfinished jobs. What is null matches any job.
 *
 * @param id of a job or an array
 */
public record Selector(@Nullable String id, @Nullable String owner) {
    public boolean matches(Job job) {
        return (id == null || id.equals(job.id()) || id.equals(job.ties().array()))
                && (owner == null || owner.equals(job.traits().owner()));
    }
}
