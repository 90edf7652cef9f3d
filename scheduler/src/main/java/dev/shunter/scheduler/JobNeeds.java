package dev.shunter.scheduler;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a job must be given, all of one worker. The classes that can run it are those of its {@link RunTimes}.
 *
 * @param slots how many machines at once
 * @param abilities those that the worker must have
 * @param user the ordinary user who sent the job, or null if an administrator did. Some workers run only one ordinary user's jobs
 */
public record JobNeeds(
        int slots,
        Set<Ability> abilities,
        Resources resources,
        @Nullable String user,
        WorkerNames workers) {
    public static final JobNeeds ONE_SLOT = new JobNeeds(1, Set.of(), Resources.NONE, null, WorkerNames.ANY);

    public JobNeeds {
        if (slots < 1 || slots > Limits.MACHINES) {
            throw new IllegalArgumentException("the slots must be from 1 to " + Limits.MACHINES);
        }
        if (resources.amountOf(Resources.MEMORY) == Resources.UNLIMITED) {
            throw new IllegalArgumentException("a job cannot ask for unlimited memory");
        }
        abilities = Set.copyOf(abilities);
    }

    public static JobNeeds of(int slots) {
        return slots == 1 ? ONE_SLOT : new JobNeeds(slots, Set.of(), Resources.NONE, null, WorkerNames.ANY);
    }

    public JobNeeds with(Resources others) {
        return others.equals(resources) ? this : new JobNeeds(slots, abilities, others, user, workers);
    }

    public JobNeeds with(WorkerNames chosen) {
        return chosen.equals(workers) ? this : new JobNeeds(slots, abilities, resources, user, chosen);
    }

    public JobNeeds with(Set<Ability> needed) {
        return needed.equals(abilities) ? this : new JobNeeds(slots, needed, resources, user, workers);
    }

    public boolean choosesWorkers() {
        return !workers.isAny();
    }

    public JobNeeds sentBy(@Nullable String ordinaryUser) {
        return Objects.equals(ordinaryUser, user)
                ? this
                : new JobNeeds(slots, abilities, resources, ordinaryUser, workers);
    }

    /** Whether a worker's class, slots and resources say all about whether it can run the job. */
    public boolean suitsAnyWorker() {
        return abilities.isEmpty() && user == null && workers.isAny();
    }

    /**
     * Whether a worker may have the job, if it has the slots, the resources and a name that the job allows.
     *
     * @param onlyFor see {@link Offer#onlyFor}
     */
    public boolean allows(Set<Ability> workersAbilities, @Nullable String onlyFor) {
        return workersAbilities.containsAll(abilities) && (user == null || onlyFor == null || user.equals(onlyFor));
    }

    /** Whether it shares a worker with others in a way that only {@code auto} keeps track of. */
    public boolean isPacked() {
        return slots > 1 || !resources.isEmpty();
    }

    /**
     * In words, as in "8 slots, 1 GPU and 20G of memory". Empty for one slot and no more.
     */
    public String describe() {
        List<String> parts = new ArrayList<>(slots > 1 ? List.of(slots + " slots") : List.of());
        resources.toMap().forEach((name, amount) -> parts.add(Resources.describe(name, amount)));
        String last = parts.isEmpty() ? "" : parts.remove(parts.size() - 1);
        return parts.isEmpty() ? last : String.join(", ", parts) + " and " + last;
    }

    /**
     * Why none of some workers can run it, in words.
     *
     * @param widest the most slots that one of them has, or 0 if there is no worker
     * @param most the most of each resource that one of them has
     */
    public String shortfall(int widest, Resources most) {
        if (widest == 0) {
            return "there is none";
        }
        List<String> parts = new ArrayList<>();
        if (slots > widest) {
            String unit = widest == 1 ? " slot" : " slots";
            parts.add("the widest has " + widest + (resources.isEmpty() ? "" : unit));
        }
        List<String> largest = new ArrayList<>();
        resources.toMap().forEach((name, amount) -> {
            long have = most.amountOf(name);
            if (have > 0 && have < amount) {
                largest.add(Resources.describe(name, have));
            } else if (have < amount) {
                parts.add(
                        switch (name) {
                            case Resources.GPUS -> "none has a GPU";
                            case Resources.MEMORY -> "none has told its memory";
                            default -> "none has any " + name;
                        });
            }
        });
        if (!largest.isEmpty()) {
            parts.add("the most that one has is " + String.join(" and ", largest));
        }
        return parts.isEmpty() ? "none has all of that" : String.join(", and ", parts);
    }
}
