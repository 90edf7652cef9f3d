package dev.shunter.client.submit;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.client.ClusterException;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedJob;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.schemas.JobSubmission;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What the jobs and arrays of one {@code rerun} come after, and so whether and in which order they can be sent. */
public final class RerunOrder {
    private final Map<String, List<String>> after = new HashMap<>();

    /** The id is the job's own, or its array's. */
    void add(String id, ListedJob job) {
        after.put(id, afterOf(job));
    }

    boolean has(String id) {
        return after.containsKey(id);
    }

    /** The router forgets an end after the duplicate window, and would then let the job start. */
    void checkPrerequisites(ListedPool listed, JobList.Selection chosen) {
        Map<String, String> dependents = new TreeMap<>();
        if (after.values().stream().anyMatch(firsts -> !firsts.isEmpty())) {
            chosen.forEach(
                    0, chosen.size(), job -> afterOf(job).forEach(first -> dependents.putIfAbsent(first, job.id())));
        }
        dependents.keySet().removeIf(first -> after.keySet().stream().anyMatch(id -> overlap(first, id)));
        while (!dependents.isEmpty()) {
            try (JobWatch watch = new JobWatch(listed, dependents.keySet())) {
                dependents.forEach((first, job) -> {
                    if (watch.counts(first).failed() + watch.counts(first).cancelled() > 0) {
                        throw new ClusterException(
                                Code.REFUSED,
                                "job " + job + " comes after '" + first
                                        + "', which has not succeeded; name that too. Nothing was sent");
                    }
                });
                return;
            } catch (JobWatch.Unknown e) {
                dependents.remove(e.id());
            }
        }
    }

    private static List<String> afterOf(ListedJob job) {
        JobSubmission request = job.request();
        return request == null ? List.of() : request.getAfter();
    }

    /** A job must be sent after those that it comes after, or their old failures would cancel it again. */
    List<Set<String>> rounds() {
        List<Set<String>> rounds = new ArrayList<>();
        for (Set<String> left = new HashSet<>(after.keySet()); !left.isEmpty(); ) {
            Set<String> free = left.stream()
                    .filter(id -> requireNonNull(after.get(id)).stream()
                            .noneMatch(first -> left.stream().anyMatch(other -> overlap(first, other))))
                    .collect(Collectors.toSet());
            rounds.add(free.isEmpty() ? Set.copyOf(left) : free);
            left.removeAll(rounds.get(rounds.size() - 1));
        }
        return rounds;
    }

    private static boolean overlap(String id, String other) {
        return id.equals(other) || id.equals(ListedJob.arrayLike(other)) || other.equals(ListedJob.arrayLike(id));
    }
}
