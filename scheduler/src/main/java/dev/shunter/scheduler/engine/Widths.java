package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How many machines that take jobs each worker has in one class, and what else it has. */
final class Widths {
    /** One of the machines stands for them all. */
    private record Width(Machine machine, int width) {}

    private record Sort(Set<Ability> abilities, @Nullable String onlyFor, Resources resources) {

        static Sort of(Machine machine) {
            return new Sort(machine.abilities(), machine.onlyFor(), machine.resources());
        }

        /** Whether its workers can run every job that the other's can, but for the slots. */
        boolean covers(Sort other) {
            return abilities.containsAll(other.abilities)
                    && (onlyFor == null || onlyFor.equals(other.onlyFor))
                    && resources.covers(other.resources);
        }
    }

    private final Map<String, Width> byWorker = new HashMap<>();

    /** For each sort of worker and each width, how many have it. */
    private final Map<Sort, NavigableMap<Integer, Integer>> workers = new HashMap<>();

    /** Gives the ids of the workers of a name. */
    private final Function<String, List<String>> ids;

    Widths(Function<String, List<String>> ids) {
        this.ids = ids;
    }

    boolean isEmpty() {
        return byWorker.isEmpty();
    }

    /** The most machines of one worker, or 0 if there is no worker. */
    int widest() {
        return widest(any -> true, Integer.MAX_VALUE);
    }

    /** The most machines of a worker that can do and has all that this machine's does. */
    int widestLike(Machine machine) {
        Sort model = Sort.of(machine);
        return widest(sort -> sort.covers(model), Integer.MAX_VALUE);
    }

    /** The most machines of a worker that may have such a job, whatever its resources. */
    int widestFor(JobNeeds needs) {
        if (needs.choosesWorkers()) {
            return chosenBy(needs).mapToInt(Width::width).max().orElse(0);
        }
        return widest(sort -> needs.allows(sort.abilities, sort.onlyFor), Integer.MAX_VALUE);
    }

    /** The search ends at the first sort that is wide enough. */
    private int widest(Predicate<Sort> counts, int enough) {
        int most = 0;
        for (Map.Entry<Sort, NavigableMap<Integer, Integer>> alike : workers.entrySet()) {
            if (counts.test(alike.getKey())) {
                most = Math.max(most, alike.getValue().lastKey());
                if (most >= enough) {
                    break;
                }
            }
        }
        return most;
    }

    /** The workers that a job's choice leaves, and that may have it. */
    private Stream<Width> chosenBy(JobNeeds needs) {
        Set<String> on = needs.workers().on();
        Stream<Width> named = on.isEmpty()
                ? byWorker.values().stream()
                : on.stream()
                        .flatMap(name -> ids.apply(name).stream())
                        .flatMap(id -> Stream.ofNullable(byWorker.get(id)));
        return named.filter(worker -> needs.workers().allows(worker.machine.workerName())
                && needs.allows(worker.machine.abilities(), worker.machine.onlyFor()));
    }

    boolean fits(JobNeeds needs) {
        if (needs.choosesWorkers()) {
            return chosenBy(needs).anyMatch(worker -> worker.width >= needs.slots() && worker.machine.suits(needs));
        }
        return widest(
                        sort -> needs.allows(sort.abilities, sort.onlyFor) && sort.resources.covers(needs.resources()),
                        needs.slots())
                >= needs.slots();
    }

    /** The resources of each sort of worker that may have such a job. */
    Stream<Resources> resourcesFor(JobNeeds needs) {
        if (needs.choosesWorkers()) {
            return chosenBy(needs).map(worker -> worker.machine.resources());
        }
        return workers.keySet().stream()
                .filter(sort -> needs.allows(sort.abilities, sort.onlyFor))
                .map(Sort::resources);
    }

    int of(Machine machine) {
        Width worker = byWorker.get(machine.workerId());
        return worker == null ? 0 : worker.width;
    }

    /** Whether a worker that the job does not avoid is wide enough for it. */
    boolean hasWorkerFor(Ticket ticket) {
        return fits(ticket.needs())
                && (!ticket.avoidsFailures()
                        || byWorker.values().stream()
                                .anyMatch(worker -> worker.width >= ticket.slots() && !ticket.avoids(worker.machine)));
    }

    void add(Machine machine, int sign) {
        Width before = byWorker.remove(machine.workerId());
        Width after = before == null ? new Width(machine, sign) : new Width(before.machine, before.width + sign);
        if (before != null) {
            count(before, -1);
        }
        if (after.width > 0) {
            byWorker.put(machine.workerId(), after);
            count(after, 1);
        }
    }

    private void count(Width worker, int sign) {
        Sort sort = Sort.of(worker.machine);
        NavigableMap<Integer, Integer> widths = workers.computeIfAbsent(sort, unused -> new TreeMap<>());
        CountMaps.add(widths, worker.width, sign);
        if (widths.isEmpty()) {
            workers.remove(sort);
        }
    }
}
