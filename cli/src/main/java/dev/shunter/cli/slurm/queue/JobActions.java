package dev.shunter.cli.slurm.queue;

import dev.shunter.api.ChangeResult;
import dev.shunter.api.ShunterException;
import dev.shunter.cli.output.Terminal;
import dev.shunter.cli.slurm.model.JobId;
import dev.shunter.cli.slurm.model.SlurmJob;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/** Sends one request for jobs that may be in several pools. */
final class JobActions {
    /** The most that the API takes in one. */
    private static final int IDS_AT_ONCE = 10_000;

    private JobActions() {}

    /**
     * Returns the refusals, less those of jobs that have ended meanwhile.
     *
     * @param whole the numbers of the arrays to name as such, which costs the same whatever their size
     */
    static List<String> send(
            List<SlurmJob> jobs, Set<String> whole, BiFunction<String, List<String>, ChangeResult> request) {
        Map<String, Set<String>> byPool = new TreeMap<>();
        jobs.forEach(job -> byPool.computeIfAbsent(job.info().pool(), unused -> new LinkedHashSet<>())
                .add(whole.contains(job.base()) ? job.base() : job.idInShunter()));
        List<String> refusals = new ArrayList<>();
        byPool.forEach((pool, all) -> {
            List<String> ids = List.copyOf(all);
            for (int from = 0; from < ids.size(); from += IDS_AT_ONCE) {
                request.apply(pool, ids.subList(from, Math.min(ids.size(), from + IDS_AT_ONCE))).refusals().stream()
                        .filter(refusal -> refusal.code() != ShunterException.Code.NOT_FOUND)
                        .forEach(refusal -> refusals.add(
                                "job " + String.valueOf(refusal.id()).replaceFirst("^(\\d+)\\.", "$1_") + ": "
                                        + refusal.message()));
            }
        });
        return refusals;
    }

    /** The numbers that name no single task. */
    static Set<String> wholeOf(List<JobId> ids) {
        return ids.stream().filter(id -> id.tasks() == null).map(JobId::base).collect(Collectors.toSet());
    }

    /** Returns the exit status. */
    static int report(String command, List<String> refusals) {
        refusals.forEach(refusal -> Terminal.printError(command + ": error: " + refusal));
        return refusals.isEmpty() ? 0 : 1;
    }
}
