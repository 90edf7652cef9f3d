package dev.shunter.cli;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.JobQuery;
import dev.shunter.api.ShunterClient;
import dev.shunter.api.ShunterException;
import dev.shunter.api.jobs.JobInfo;
import dev.shunter.api.jobs.Numbering;
import dev.shunter.schemas.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The jobs that a command's ids name. A job number names its job in any pool, and so does a task's own number, or 12_3 for task 3. */
public record NamedJobs(@Nullable String pool, List<String> ids) {

    private static final int MOST_NUMBERS = 200;

    /** The pool is null if nothing says which it is. A job of the usual pool keeps its id, even if that is another's number. */
    public static NamedJobs find(PoolOption option, ClusterOptions cluster, List<String> given) {
        List<String> numbers = given.stream().filter(NamedJobs::mayBeNumber).toList();
        // Through Kafka a search needs the database, which a command that names its pool and its ids can do without.
        if (numbers.isEmpty()
                || numbers.size() > MOST_NUMBERS
                || (option.nameOrNull() != null
                        && cluster.api() == null
                        && numbers.stream().noneMatch(id -> id.contains("_")))) {
            return new NamedJobs(null, given);
        }
        String usual = option.nameOrNull(cluster);
        List<JobInfo> found = new ArrayList<>();
        Set<String> pools = new TreeSet<>();
        List<String> ids = new ArrayList<>();
        try (ShunterClient client = cluster.client()) {
            client.jobs(
                    JobQuery.builder()
                            .pool(option.given())
                            .numbered(true)
                            .brief(true)
                            .since(JobQuery.EVER)
                            .ids(numbers.stream()
                                    .map(id -> id.replace('_', '.'))
                                    .toList())
                            .build(),
                    found::add);
            for (String id : given) {
                Map.Entry<String, String> job = mayBeNumber(id) ? locate(id, found) : null;
                boolean counts =
                        job != null && (usual == null || job.equals(Map.entry(usual, id)) || !has(client, usual, id));
                Stream.ofNullable(job != null && counts ? job.getKey() : usual).forEach(pools::add);
                ids.add(job != null && counts ? job.getValue() : id);
            }
        } catch (ShunterException e) {
            // The command itself meets the fault, if it matters.
            return new NamedJobs(null, given);
        }
        if (pools.size() > 1) {
            throw new IllegalArgumentException(
                    "the jobs are in the pools " + Text.list(pools) + "; name those of one at a time");
        }
        return new NamedJobs(found.isEmpty() ? null : pools.iterator().next(), ids);
    }

    private static boolean mayBeNumber(String id) {
        return Numbering.parse(id.split("[_.]", 2)[0]) != null && id.matches("\\d+([_.]\\d{1,9})?");
    }

    /** Its pool and its id there. */
    private static Map.@Nullable Entry<String, String> locate(String id, List<JobInfo> found) {
        String plain = id.replace('_', '.');
        for (JobInfo job : found) {
            String array = job.array();
            if (plain.equals(job.id()) || plain.equals(array) || (array != null && plain.startsWith(array + "."))) {
                return Map.entry(job.pool(), plain);
            }
        }
        for (JobInfo job : found) {
            String array = job.array();
            Numbering numbering = requireNonNull(requireNonNull(job.spec()).numbering());
            long offset = array == null || plain.contains(".") ? 0 : Long.parseLong(id) - Long.parseLong(array);
            if (offset > 0 && offset < numbering.count()) {
                return Map.entry(job.pool(), array + "." + numbering.taskOf(0, offset));
            }
        }
        return null;
    }

    private static boolean has(ShunterClient client, String pool, String id) {
        return client.jobs(
                                JobQuery.builder()
                                        .pool(pool)
                                        .ids(List.of(id))
                                        .since(JobQuery.EVER)
                                        .brief(true)
                                        .limit(1)
                                        .build(),
                                job -> {})
                        .found()
                > 0;
    }

    /** Throws {@link BadUsage} if there is none. */
    public String poolOr(PoolOption option, ClusterOptions cluster) {
        return pool != null ? pool : option.name(cluster);
    }
}
