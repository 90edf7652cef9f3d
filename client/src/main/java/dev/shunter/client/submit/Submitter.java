package dev.shunter.client.submit;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Listener;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.client.Conversation;
import dev.shunter.client.JobHistory.JobKey;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.jobs.JobSpecs;
import dev.shunter.client.jobs.Waiter;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.records.Interner;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Text;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Carries out one {@link Submission}. */
public final class Submitter {
    private final Cluster cluster;
    private final Conversations conversations;
    private final Caller caller;
    private final Submission submission;
    private final SubmitListener listener;
    private final List<JobSubmission> jobs;
    private final @Nullable JobArray array;
    private final EnvironmentWriter environments;

    /** Null if the jobs are for several. */
    private final @Nullable String pool;

    /** Throws {@link IllegalArgumentException} if any job is faulty. */
    public Submitter(Conversations conversations, Caller caller, Submission submission, SubmitListener listener) {
        this.cluster = conversations.cluster();
        this.conversations = conversations;
        this.caller = caller;
        this.submission = submission;
        this.listener = listener;
        List<JobSubmission> given =
                submission.jobs().stream().map(JobSpecs::toRecord).toList();
        given.forEach(job -> claim(job, caller));
        List<String> pools =
                given.stream().map(JobSubmission::getPool).distinct().toList();
        this.pool = pools.size() == 1 ? pools.get(0) : null;
        String owner = submission.defaultOwner();
        if (owner != null) {
            Limits.checkName("the owner", owner);
        }
        Tasks tasks = submission.tasks();
        if (tasks == null) {
            check(given);
        } else if (given.get(0).getOwner() == null) {
            given.get(0).setOwner(owner);
        }
        this.environments = new EnvironmentWriter(submission, given, cluster.proofs() == null ? null : caller.user());
        this.array = tasks == null ? null : new JobArray(given.get(0), tasks);
        this.jobs = array != null ? array : given;
    }

    private static void claim(JobSubmission job, Caller caller) {
        job.setRequester(caller.requester());
        if (job.getOwner() == null) {
            job.setOwner(caller.user());
        }
        caller.requireOwner(job.getOwner(), "submit");
        if (job.getRerunOf() != null && !caller.unrestricted()) {
            throw new ClusterException(Code.DENIED, "only an administrator may give rerun_of; use rerun");
        }
    }

    private static void check(List<JobSubmission> jobs) {
        Interner shared = new Interner();
        Set<JobKey> seen = new HashSet<>();
        for (JobSubmission job : jobs) {
            try {
                JobSpecs.check(job, shared);
                if (!seen.add(JobKey.of(job))) {
                    throw new IllegalArgumentException("its id is given twice");
                }
            } catch (IllegalArgumentException e) {
                throw jobs.size() == 1
                        ? e
                        : new IllegalArgumentException("job " + Text.excerpt(job.getJob()) + ": " + e.getMessage(), e);
            }
        }
    }

    public Submission.Result run() {
        if (array != null) {
            array.checkRoom(conversations.database());
        }
        Completions completions = array == null ? new Completions(jobs, listener) : null;
        try (JobSender sender = new JobSender(
                conversations,
                caller,
                pool,
                jobs.size(),
                completions != null ? completions : JobSender.inBatches(listener))) {
            environments.write(cluster, sender.conversation());
            send(sender);
            Submission.Result result = sender.result(jobs.size());
            listener.submitted(result);
            if (!submission.waits() || (completions == null && !result.isSuccess())) {
                return result;
            }
            WaitResult waited = completions != null
                    ? completions.await(conversations.database(), sender)
                    : Waiter.await(conversations, requireNonNull(pool), submission.ids(), null, listener);
            return new Submission.Result(
                    result.accepted(),
                    result.repeated(),
                    result.refused(),
                    result.unanswered(),
                    result.notes(),
                    waited);
        }
    }

    /** Single jobs are all sent at once. They are then safely in the topic, even if no router answers. */
    private void send(JobSender sender) {
        try {
            for (int i = 0; i < jobs.size(); i++) {
                sender.send(jobs.get(i), submission.defaultOwner());
                if (array != null && i == 0) {
                    // The first goes alone, since whatever is wrong with it is wrong with them all.
                    sender.awaitAnswers();
                    if (sender.refused() > 0) {
                        return;
                    }
                } else if (array != null) {
                    sender.awaitAnswersIfFull();
                    listener.progress(Listener.Stage.SUBMITTING, i, jobs.size());
                }
            }
            sender.awaitAnswers();
        } catch (Conversation.Unanswered e) {
            if (array != null) {
                throw new ClusterException(
                        Code.UNANSWERED,
                        "the router has stopped answering, so some of the array may be missing; repeat the command with --id "
                                + array.id() + ", which is safe");
            }
        }
    }
}
