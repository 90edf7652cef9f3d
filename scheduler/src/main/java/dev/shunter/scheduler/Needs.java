package dev.shunter.scheduler;

import java.util.Set;

/**
 * What a job must be given, all of one worker. The classes that can run it are those of its {@link RunTimes}.
 *
 * @param slots how many machines at once
 * @param abilities those that the worker must have
 */
public record Needs(int slots, Set<Ability> abilities) {
    public static final Needs ONE_SLOT = new Needs(1, Set.of());

    public Needs {
        if (slots < 1 || slots > Limits.MACHINES) {
            throw new IllegalArgumentException("the slots must be from 1 to " + Limits.MACHINES);
        }
        abilities = Set.copyOf(abilities);
    }

    public static Needs of(int slots) {
        return slots == 1 ? ONE_SLOT : new Needs(slots, Set.of());
    }
}
