package dev.shunter.client.submit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Answer;
import dev.shunter.api.Listener;
import dev.shunter.api.Rerun;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.JobState;
import dev.shunter.client.Conversation;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.database.JobFilter;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.kafka.ClusterException;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.EarlierEnd;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.JobUpdate;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Carries out one {@link Rerun}. The router takes one rerun for each end of a job, but a job may have run and ended again by the
 * time that a request is repeated. So the token is the sequence number of the latest change to its jobs before the first try.
 */
public final class Rerunner {
    private final Conversations conversations;
    private final Caller caller;
    private final Rerun rerun;
    private final SubmitListener listener;
    private final Set<String> ids;
    private final @Nullable JobUpdate update;
    private final RerunOrder order = new RerunOrder();
    /** The job with the latest word on each. */
    private final Map<String, ListedJob> arrays = new HashMap<>();

    private long unrecorded;
    private long endedAgain;

    public Rerunner(Conversations conversations, Caller caller, Rerun rerun, SubmitListener listener) {
        this.conversations = conversations;
        this.caller = caller;
        this.rerun = rerun;
        this.listener = listener;
        this.update = JobSpecs.toRecord(rerun.changes());
        this.ids = rerun.ids().stream().map(Limits::checkId).collect(Collectors.toCollection(TreeSet::new));
    }

    public Rerun.Result run() {
        String token = rerun.token();
        if (token != null && !token.matches("\\d{1,18}")) {
            throw new IllegalArgumentException("'" + Text.excerpt(token) + "' is not a rerun's token");
        }
        conversations.awaitCommits(rerun.pool());
        ListedPool pool = ListedPool.named(conversations.database(), rerun.pool());
        pool.catchUp(Listener.NONE);
        JobList chosen = JobList.of(
                pool, rerun.failedOnly() ? JobFilter.of(ids, "failed", "cancelled") : JobFilter.of(ids, "ended"));
        long unfinished = JobList.of(
                        pool,
                        JobFilter.of(ids, "waiting", "running"),
                        0,
                        JobList.Folding.NONE,
                        JobState.named(List.of("waiting", "running")))
                .size();
        // These are read last, so that no end among the chosen is later.
        Map<String, ListedJob> named = pool.latest(ids);
        for (String id : ids) {
            order.add(id, Optional.ofNullable(named.get(id)).orElseThrow(() -> pool.unknown(id)));
        }
        named.values().stream()
                .map(ListedJob::array)
                .filter(Objects::nonNull)
                .distinct()
                .forEach(array -> pool.database()
                        .read(tables -> tables.jobs().latestOfArray(pool.name(), array))
                        .ifPresent(latest -> arrays.put(array, latest)));
        if (!caller.unrestricted()) {
            chosen.forEach(this::requireOwn);
        }
        order.checkPrerequisites(pool, chosen, rerun.failedOnly());
        long latest =
                named.values().stream().mapToLong(ListedJob::sequence).max().orElse(0);
        Submission.Result sent = send(chosen, token == null ? latest : Long.parseLong(token));
        return new Rerun.Result(sent, endedAgain, unfinished, unrecorded);
    }

    /** An administrator may have submitted it for this owner, and it would run with that administrator's account and variables. */
    private void requireOwn(ListedJob job) {
        caller.requireOwner(job.owner(), "rerun");
        String user = requireNonNull(job.request()).getLaunch().get(LaunchSettings.USER);
        if (user != null && !user.equals(caller.user())) {
            throw new ClusterException(
                    Code.DENIED,
                    "job " + job.id() + " was submitted by " + user + ", so only an administrator may rerun it");
        }
    }

    private Submission.Result send(JobList chosen, long upTo) {
        try (JobSender sender = new JobSender(
                conversations, caller, rerun.pool(), (int) chosen.size(), JobSender.inBatches(listener))) {
            listener.tokenIssued(Long.toString(upTo));
            for (Set<String> round : order.rounds()) {
                chosen.forEachPage(
                        0,
                        true,
                        () -> false,
                        page -> page.values().stream()
                                .filter(job -> round.contains(order.has(job.id()) ? job.id() : job.array()))
                                .forEach(job -> send(job, upTo, sender)));
            }
            sender.awaitAnswers();
            Submission.Result result = sender.result(sender.count(Answer.Status.ACCEPTED));
            listener.submitted(result);
            return result;
        } catch (Conversation.Unanswered e) {
            throw new ClusterException(
                    Code.UNANSWERED,
                    "no router has answered; what was sent takes effect when one does, and it is safe to repeat the command");
        }
    }

    private void send(ListedJob job, long upTo, JobSender sender) {
        JobSubmission request = job.request();
        if (request == null) {
            unrecorded++;
        } else if (job.sequence() > upTo) {
            endedAgain++;
        } else {
            ListedJob latest = arrays.getOrDefault(request.getArray(), job);
            request.setRerunOf(new EarlierEnd(
                    job.status().getAttempt(),
                    Outcome.valueOf(job.state().name()),
                    latest.status().getProgress()));
            request.setThrottle(requireNonNullElse(latest.request(), request).getThrottle());
            request.setRequester(caller.requester());
            // These were about its first start.
            request.setHold(false);
            request.setBegin(null);
            Map<String, String> launch = new HashMap<>(request.getLaunch());
            launch.replace(LaunchSettings.SEPARATE_STREAMS, "");
            request.setLaunch(launch);
            request.setUpdate(update);

            sender.send(request, null);
            sender.awaitAnswersIfFull();
        }
    }
}
