package dev.shunter.client.submit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Answer;
import dev.shunter.api.Rerun;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.client.Conversation;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.jobs.JobFilter;
import dev.shunter.client.jobs.JobList;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.client.jobs.ListedPool;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.From;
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
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries out one {@link Rerun}. The router takes one rerun for each end of a job, but a job may have run and ended again by the
 * time that a request is repeated. So the token is the sequence number of the last end that the first try was for.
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

    private long lastEnd;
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
        ListedPool pool = ListedPool.named(conversations.cluster(), rerun.pool());
        try (JobList list = new JobList(pool, From.BEGINNING, this::note)) {
            list.catchUp(() -> false);
            ids.stream().filter(id -> !order.has(id)).findFirst().ifPresent(id -> {
                throw new ClusterException(
                        Code.NOT_FOUND, "pool '" + pool.name() + "' has no job or array '" + id + "'");
            });
            list.lastOfArrays().forEach(job -> arrays.put(job.array(), job));
            JobList.Selection chosen = list.select(
                            rerun.failedOnly() ? JobFilter.of("failed", "cancelled") : JobFilter.of("ended"))
                    .reversed();
            if (!caller.unrestricted()) {
                chosen.forEach(0, chosen.size(), this::requireOwn);
            }
            order.checkPrerequisites(pool, chosen, rerun.failedOnly());
            Submission.Result sent = send(chosen, token == null ? lastEnd : Long.parseLong(token));
            return new Rerun.Result(
                    sent,
                    endedAgain,
                    list.select(JobFilter.of("waiting", "running")).size(),
                    unrecorded);
        }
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

    /** Returns whether the job is one of those named. */
    private boolean note(ListedJob job) {
        List<String> names = Stream.of(job.id(), job.array())
                .filter(id -> id != null && ids.contains(id))
                .toList();
        names.forEach(id -> order.add(id, job));
        lastEnd = !names.isEmpty() && job.hasEnded() ? Math.max(lastEnd, job.sequence()) : lastEnd;
        return !names.isEmpty();
    }

    private Submission.Result send(JobList.Selection chosen, long upTo) {
        try (JobSender sender =
                new JobSender(conversations, caller, rerun.pool(), chosen.size(), JobSender.inBatches(listener))) {
            listener.tokenIssued(Long.toString(upTo));
            for (Set<String> round : order.rounds()) {
                chosen.forEach(0, chosen.size(), job -> {
                    if (round.contains(order.has(job.id()) ? job.id() : job.array())) {
                        send(job, upTo, sender);
                    }
                });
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
            request.setUpdate(update);

            sender.send(request, null);
            sender.awaitAnswersIfFull();
        }
    }
}
