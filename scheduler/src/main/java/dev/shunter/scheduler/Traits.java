package dev.shunter.scheduler;

import org.jspecify.annotations.Nullable;

/**
 * What a job says about itself, beyond its times.
 *
 * @param kind jobs of one kind take like times for their size
 * @param size its amount of work, in any unit that its kind keeps to
 * @param owner whose it is: a label, not an identity
 * @param resumable whether it saves its work when it is stopped, so that {@code auto} may stop it
 */
public record Traits(
        @Nullable String kind, double size, @Nullable String owner, JobNeeds needs, boolean resumable) {
    public static final Traits PLAIN = of(null, 1, null, 1);

    public Traits {
        if (kind != null) {
            Limits.checkName("the kind", kind, Limits.KIND_BYTES);
        }
        if (owner != null) {
            Limits.checkName("the owner", owner);
        }
        if (!(size >= 1 / Limits.SIZE && size <= Limits.SIZE)) {
            throw new IllegalArgumentException("the size must be above 0, from 1e-18 to 1e18");
        }
    }

    /** For a job that is not resumable. */
    public static Traits of(@Nullable String kind, double size, @Nullable String owner, JobNeeds needs) {
        return new Traits(kind, size, owner, needs, false);
    }

    public static Traits of(@Nullable String kind, double size, @Nullable String owner, int slots) {
        return of(kind, size, owner, JobNeeds.of(slots));
    }

    public int slots() {
        return needs.slots();
    }

    public Traits withNeeds(JobNeeds other) {
        return new Traits(kind, size, owner, other, resumable);
    }

    public Traits withResumable(boolean saves) {
        return new Traits(kind, size, owner, needs, saves);
    }
}
