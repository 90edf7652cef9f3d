package dev.shunter.scheduler;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The workers that a job may run on, by name. A worker's slots are named after it: those of {@code node} are {@code node-1},
 * {@code node-2} and so on. So a name outlasts a restart of the worker, as its id does not.
 *
 * @param on the only workers that may run the job, or none for any
 * @param notOn the workers that may not
 */
public record WorkerNames(Set<String> on, Set<String> notOn) {
    public static final WorkerNames ANY = new WorkerNames(Set.of(), Set.of());
    private static final Pattern SLOT_NUMBER = Pattern.compile("(?<=.)-\\d+$");

    public WorkerNames {
        on = Set.copyOf(on);
        notOn = Set.copyOf(notOn);
        if (on.size() + notOn.size() > Limits.NAMED_WORKERS) {
            throw new IllegalArgumentException("a job can name " + Limits.NAMED_WORKERS + " workers at most");
        } else if (!on.isEmpty() && notOn.containsAll(on)) {
            throw new IllegalArgumentException("--not-on rules out every worker that --on names");
        }
        Stream.concat(on.stream(), notOn.stream()).forEach(WorkerNames::check);
    }

    public static WorkerNames of(List<String> on, List<String> notOn) {
        return on.isEmpty() && notOn.isEmpty() ? ANY : new WorkerNames(Set.copyOf(on), Set.copyOf(notOn));
    }

    /** The name of the worker that has this slot. */
    public static String ofSlot(String machine) {
        return SLOT_NUMBER.matcher(machine).replaceFirst("");
    }

    static String check(String worker) {
        return Limits.checkName("a worker's name", worker, Limits.MACHINE_NAME_BYTES);
    }

    public boolean isAny() {
        return on.isEmpty() && notOn.isEmpty();
    }

    public boolean allows(String worker) {
        return (on.isEmpty() || on.contains(worker)) && !notOn.contains(worker);
    }

    /** All that it names, in order. */
    public List<String> all() {
        return Stream.concat(on.stream(), notOn.stream()).sorted().toList();
    }
}
