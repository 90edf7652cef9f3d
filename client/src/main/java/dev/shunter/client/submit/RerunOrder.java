package dev.shunter.client.submit;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobWatch;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.kafka.ClusterException;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.records.JobRecords;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.JobSubmission;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the jobs and arrays of one {@code rerun} come after, and so whether and in which order they can be sent. */
public final class RerunOrder {
    private final Map<String, List<String>> after = new HashMap<>();

    /** The id is the job's own, or its array's. */
    void add(String id, ListedJob job) {
        JobSubmission request = job.request();
        if (request != null
                && LaunchSettings.LIVE_WITH_INPUT.equals(request.getLaunch().get(LaunchSettings.SEPARATE_STREAMS))) {
            throw new ClusterException(
                    Code.REFUSED,
                    "job " + id
                            + " had input or a terminal from its client, which is not kept; give that command again. Nothing was sent");
        }
        after.put(id, afterOf(job));
    }

    boolean has(String id) {
        return after.containsKey(id);
    }

    /** The router forgets an end after the duplicate window, and would then let the job start. */
    void checkPrerequisites(ListedPool listed, JobList chosen, boolean failedOnly) {
        if (after.values().stream().allMatch(List::isEmpty)) {
            return;
        }
        Map<String, String> onSuccess = new TreeMap<>();
        Map<String, String> onFailure = new TreeMap<>();
        chosen.forEach(job -> Stream.ofNullable(job.request()).forEach(request -> {
            Stream.concat(request.getAfter().stream(), JobRecords.counterparts(request).stream())
                    .forEach(first -> onSuccess.putIfAbsent(first, job.id()));
            request.getAfterFailure().forEach(first -> onFailure.putIfAbsent(first, job.id()));
        }));
        Predicate<String> named = first -> after.keySet().stream().anyMatch(id -> overlap(first, id));
        onSuccess.keySet().removeIf(named);
        onFailure.keySet().removeIf(first -> !failedOnly && named.test(first));
        refuseAny(
                listed, onSuccess, first -> first.failed() + first.cancelled() > 0, "has not succeeded; name that too");
        refuseAny(listed, onFailure, first -> first.succeeded() == first.size(), "had to fail and has succeeded");
    }

    /** @param dependents for each id, a job that comes after it */
    private static void refuseAny(
            ListedPool listed, Map<String, String> dependents, Predicate<JobCounts> unmet, String why) {
        new TreeMap<>(listed.latest(dependents.keySet())).forEach((first, latest) -> {
            if (unmet.test(JobWatch.countsOf(first, latest))) {
                throw new ClusterException(
                        Code.REFUSED,
                        "job " + dependents.get(first) + " comes after '" + first + "', which " + why
                                + ". Nothing was sent");
            }
        });
    }

    private static List<String> afterOf(ListedJob job) {
        JobSubmission request = job.request();
        return request == null ? List.of() : JobRecords.afterAll(request);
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
