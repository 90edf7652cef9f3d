package dev.shunter.generator;

import dev.shunter.scheduler.Limits;
import java.util.List;

/**
 * The kinds, owners and widths of a workload's jobs.
 *
 * @param kinds 0 for none. Each kind has a time of its own on each class for a unit of size, and its jobs differ in size
 * @param owners 0 for none
 * @param slots each job's slots are one of these
 */
public record Mix(int kinds, int owners, List<Integer> slots) {
    public static final Mix NONE = new Mix(0, 0, List.of(1));

    public Mix {
        Recipe.check("kinds", kinds, 0, Limits.KINDS_REMEMBERED);
        Recipe.check("owners", owners, 0, Limits.KINDS_REMEMBERED);
        slots = List.copyOf(slots);
        Recipe.check("the number of slot counts", slots.size(), 1, 1000);
        slots.forEach(count -> Recipe.check("slots", count, 1, Limits.MACHINES));
    }

    double meanSlots() {
        return slots.stream().mapToInt(Integer::intValue).average().orElseThrow();
    }
}
