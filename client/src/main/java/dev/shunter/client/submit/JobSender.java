package dev.shunter.client.submit;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Answer;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.client.Conversation;
import dev.shunter.client.JobHistory;
import dev.shunter.client.JobHistory.JobKey;
import dev.shunter.client.callers.Caller;
import dev.shunter.client.callers.Conversations;
import dev.shunter.client.database.Database;
import dev.shunter.client.database.EventRows;
import dev.shunter.client.jobs.Histories;
import dev.shunter.client.pools.PoolStatuses;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Received;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.launch.Proofs;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.RepeatDetails;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Topic;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Sends jobs, and turns what the router says of each into an {@link Answer}. Every submit and rerun goes through this. */
final class JobSender implements Conversation.Listener, AutoCloseable {
    private static final int BATCH_JOBS = 20_000;
    private static final int BATCH_CHARS = 4 << 20;

    /** Hears the answers, and all else that happens in the pools meanwhile. */
    interface Observer {
        void answered(Answer answer);

        /** Returns whether the event shows that the router is at work on these jobs. */
        boolean saw(Received event);
    }

    private final Cluster cluster;
    private final Database database;

    private final @Nullable String ordinaryUser;
    private final Observer observer;
    private final Conversation conversation;
    private final Map<JobKey, JobSubmission> unanswered = new LinkedHashMap<>();

    /** Refused for the id of a job that release 1 stored, with no fingerprint to compare. Its start shows at least the arguments. */
    private final Map<JobKey, Map.Entry<Rejection, JobSubmission>> uncompared = new LinkedHashMap<>();

    private final Map<Answer.Status, Long> counts = new EnumMap<>(Answer.Status.class);
    private final Map<String, String> unknownPools = new HashMap<>();
    private final Holds holds = new Holds();
    private long chars;

    /** The pool is null if the jobs are for several. */
    JobSender(Conversations conversations, Caller caller, @Nullable String pool, int jobs, Observer observer) {
        this.cluster = conversations.cluster();
        this.database = conversations.database();

        this.ordinaryUser = caller.unrestricted() ? null : caller.user();
        this.observer = observer;
        this.conversation = conversations.open(caller, pool, jobs);
    }

    /** For jobs that come in batches. The router may be busy for long with what an earlier one has set off, so any event will do. */
    static Observer inBatches(SubmitListener listener) {
        return new Observer() {
            @Override
            public void answered(Answer answer) {
                listener.answered(answer);
            }

            @Override
            public boolean saw(Received event) {
                return true;
            }
        };
    }

    void send(JobSubmission job, @Nullable String defaultOwner) {
        if (job.getOwner() == null) {
            job.setOwner(defaultOwner);
        }
        Proofs proofs = cluster.proofs();
        if (proofs != null && job.getRequester() != null && job.getLaunch().containsKey(LaunchSettings.USER)) {
            job.setProof(proofs.of(job));
        }

        unanswered.put(JobKey.of(job), job);
        conversation.send(job);
        chars += Limits.charsOf(job.getLaunch())
                + Stream.concat(job.getArgs().stream(), JobRecords.afterAll(job).stream())
                        .mapToLong(String::length)
                        .sum();
    }

    Conversation conversation() {
        return conversation;
    }

    /** Keeps memory bounded, however many jobs there are. */
    void awaitAnswersIfFull() {
        if (unanswered.size() >= BATCH_JOBS || chars >= BATCH_CHARS) {
            awaitAnswers();
        }
    }

    /** Throws {@link Conversation.Unanswered}. Even then, each job has had an answer of some kind. */
    void awaitAnswers() {
        try {
            conversation.awaitAnswers(this, unanswered::isEmpty);
        } catch (RuntimeException e) {
            Set<JobKey> written =
                    conversation.written().stream().map(JobKey::of).collect(Collectors.toSet());
            unanswered
                    .keySet()
                    .forEach(job -> answer(
                            job, written.contains(job) ? Answer.Status.UNANSWERED : Answer.Status.UNCONFIRMED, "", ""));
            throw e;
        }
        compare();
        conversation.forgetAnswered();
        chars = 0;
    }

    /** For a moment, in a long wait. */
    void listen() {
        conversation.listenInBatches();
        conversation.listen(this);
        compare();
    }

    long count(Answer.Status status) {
        return counts.getOrDefault(status, 0L);
    }

    long refused() {
        return count(Answer.Status.CONFLICT) + count(Answer.Status.REJECTED);
    }

    /** For this many jobs. */
    Submission.Result result(long jobs) {
        return new Submission.Result(
                count(Answer.Status.ACCEPTED),
                count(Answer.Status.REPEATED),
                refused(),
                unanswered.size(),
                holds.notes(cluster, jobs),
                null);
    }

    @Override
    public boolean on(Received event) {
        JobSubmission arrived = JobHistory.isArrival(event) ? unanswered.remove(JobKey.of(event.record())) : null;
        if (arrived != null) {
            holds.add(event, arrived, ordinaryUser);
            answer(JobKey.of(event.record()), Answer.Status.ACCEPTED, "", "");
        }
        return observer.saw(event) || arrived != null;
    }

    @Override
    public void rejected(SpecificRecordBase request, Rejection rejection, @Nullable SpecificRecordBase details) {
        JobKey job = JobKey.of(request);
        unanswered.remove(job);
        String reason = rejection.getReason();

        if (details instanceof RepeatDetails repeat) {
            answer(
                    job,
                    repeat.getDiffers().isEmpty() ? Answer.Status.REPEATED : Answer.Status.CONFLICT,
                    reason,
                    rejection.getMessage());
        } else if (reason.equals("duplicate") || reason.equals("already_finished")) {
            uncompared.put(job, Map.entry(rejection, (JobSubmission) request));
        } else if (reason.equals("unknown_pool")) {
            answer(
                    job,
                    Answer.Status.REJECTED,
                    reason,
                    unknownPools.computeIfAbsent(rejection.getPool(), pool -> PoolStatuses.unknown(cluster, pool)));
        } else {
            answer(job, Answer.Status.REJECTED, reason, rejection.getMessage());
        }
    }

    private void compare() {
        if (uncompared.isEmpty()) {
            return;
        }
        Map<JobKey, EventRows.Row> starts =
                Histories.lastEvents(database, uncompared.keySet(), Topic.STARTS, Start.class);
        uncompared.forEach((job, refused) -> {
            Rejection rejection = refused.getKey();
            EventRows.Row first = starts.get(job);
            if (first != null
                    && !((Start) first.event().record())
                            .getArgs()
                            .equals(refused.getValue().getArgs())) {
                answer(job, Answer.Status.CONFLICT, rejection.getReason(), "this one differs in args");
            } else {
                answer(job, Answer.Status.REPEATED, rejection.getReason(), rejection.getMessage());
            }
        });
        uncompared.clear();
    }

    private void answer(JobKey job, Answer.Status status, String reason, String message) {
        counts.merge(status, 1L, Long::sum);
        observer.answered(new Answer(requireNonNull(job.pool()), requireNonNull(job.job()), status, reason, message));
    }

    @Override
    public void close() {
        conversation.close();
    }
}
