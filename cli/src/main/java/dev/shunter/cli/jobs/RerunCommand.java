package dev.shunter.cli.jobs;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.ExitStatus;
import dev.shunter.cli.PoolOption;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.Conversation;
import dev.shunter.client.From;
import dev.shunter.client.jobs.JobFilter;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobStates;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.client.text.Figures;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.ArrayProgress;
import dev.shunter.schemas.EarlierEnd;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Outcome;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Runs ended jobs again, under the same ids. If it gets no answer, it is safe to repeat.",
        footer = {"  shunter rerun --pool lab --failed sweep", "  shunter rerun --pool build --wait nightly-42"})
public final class RerunCommand implements Callable<Integer> {
    @Mixin
    PoolOption pool;

    @Option(
            names = "--failed",
            description = "Only those that did not succeed: they failed, timed out or were cancelled.")
    boolean failed;

    @Option(names = "--wait", description = "Then wait, as 'shunter wait' does.")
    boolean wait;

    @Parameters(arity = "1..*", paramLabel = "ID", description = "The jobs or arrays.")
    List<String> ids;

    @Mixin
    ClusterOptions kafka;

    private final RerunOrder order = new RerunOrder();

    private final Map<String, ArrayProgress> arrays = new HashMap<>();
    private long lastEnd;
    private long acceptedAt;
    private long unknown;
    private long passedOver;

    @Override
    public Integer call() {
        String name = pool.name();
        Set<String> named = ids.stream().map(Limits::checkId).collect(Collectors.toCollection(TreeSet::new));
        try (Cluster cluster = kafka.connect()) {
            ListedPool listed = ListedPool.named(cluster, name);
            try (JobList list = new JobList(listed, From.BEGINNING, job -> look(job, named))) {
                list.catchUp(() -> false);
                named.stream().filter(id -> !order.has(id)).findFirst().ifPresent(id -> {
                    throw new ClusterException("pool '" + name + "' has no job or array '" + id + "'");
                });
                list.arrays().forEach(array -> arrays.put(array.getArray(), array));
                UnansweredRerun earlier = new UnansweredRerun(Stream.concat(
                                Stream.of(cluster.bootstrapServers(), cluster.prefix(), name, Boolean.toString(failed)),
                                named.stream())
                        .toList());
                if (!send(listed, list, earlier)) {
                    return ExitStatus.FAILED;
                }
            }
            return wait ? new Waiter(cluster, name, ids, acceptedAt).run(null) : 0;
        }
    }

    private boolean look(JobStatus job, Set<String> named) {
        String array = JobStates.arrayOf(job);
        boolean wanted = false;
        for (String id : array == null ? List.of(job.getJob()) : List.of(job.getJob(), array)) {
            if (named.contains(id)) {
                wanted = true;
                order.add(id, job);
            }
        }
        lastEnd = wanted && job.getEndedAt() != null ? Math.max(lastEnd, job.getSequence()) : lastEnd;
        return wanted;
    }

    private boolean send(ListedPool listed, JobList list, UnansweredRerun earlier) {
        Set<String> states = JobStates.named(failed ? List.of("failed", "cancelled") : List.of("ended"));
        JobList.Selection chosen =
                list.select(new JobFilter(states, null, null, 0)).reversed();
        order.checkPrerequisites(listed, chosen);
        long upTo = earlier.lastEnd().orElse(lastEnd);
        try (Batches batches = new Batches(listed.cluster(), listed.name())) {
            earlier.begin(upTo);
            for (Set<String> round : order.rounds()) {
                chosen.forEach(0, chosen.size(), job -> {
                    if (round.contains(order.has(job.getJob()) ? job.getJob() : JobStates.arrayOf(job))) {
                        add(job, upTo, batches);
                    }
                });
            }
            batches.awaitAnswers();
            earlier.answered();
            acceptedAt = batches.lastSequence();
            long unfinished = list.select(new JobFilter(JobStates.named(List.of("waiting", "running")), null, null, 0))
                    .size();
            report(batches, unfinished);
            batches.holds().report(listed.cluster(), batches.accepted());
            return batches.refused() == 0 && unknown == 0;
        } catch (Conversation.Unanswered e) {
            throw new ClusterException(
                    "no router has answered; what was sent takes effect when one does, and it is safe to repeat the command");
        }
    }

    private void add(JobStatus job, long upTo, Batches batches) {
        JobRequest request = job.getRequest();
        if (request == null) {
            unknown++;
        } else if (job.getSequence() > upTo) {
            passedOver++;
        } else {
            Outcome outcome = Outcome.valueOf(job.getState().toUpperCase(Locale.ROOT));
            request.setRerunOf(new EarlierEnd(job.getAttempt(), outcome, arrays.get(request.getArray())));
            batches.add(request);
        }
    }

    private void report(Batches batches, long unfinished) {
        Terminal.note("running " + Figures.count(batches.accepted(), "job") + " again"
                + (batches.repeated() + passedOver == 0
                        ? ""
                        : Figures.format("; %,d had been sent by an earlier try", batches.repeated() + passedOver))
                + (unfinished == 0 ? "" : Figures.format("; %,d had not ended", unfinished)));
        if (passedOver > 0) {
            Terminal.note(Figures.count(passedOver, "job")
                    + " ended again since that try; to run those once more, repeat the command");
        }
        if (unknown > 0) {
            Terminal.error(Figures.count(unknown, "job")
                    + " ended before the router kept what a rerun needs; submit again under another id");
        }
    }
}
