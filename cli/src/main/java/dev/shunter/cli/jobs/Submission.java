package dev.shunter.cli.jobs;

import static java.util.Objects.requireNonNull;

import dev.shunter.cli.RouterWatch;
import dev.shunter.cli.output.Progress;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.Conversation;
import dev.shunter.client.From;
import dev.shunter.client.JobHistory;
import dev.shunter.client.JobRecords;
import dev.shunter.client.Received;
import dev.shunter.client.TopicReader;
import dev.shunter.client.text.EventLines;
import dev.shunter.client.text.Figures;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.RepeatDetails;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Follows submitted jobs until the router has answered for each, and if asked until each has ended. */
final class Submission implements Conversation.Listener {

    private record Key(@Nullable String pool, @Nullable String job) {
        static Key of(SpecificRecordBase record) {
            return new Key(Records.pool(record), Records.job(record));
        }
    }

    private final Cluster cluster;
    private final List<JobRequest> jobs;
    private final @Nullable String onlyPool;
    private final Set<Key> unanswered = new LinkedHashSet<>();
    private final Set<Key> unfinished = new HashSet<>();
    private final Set<Key> finishedBefore = new HashSet<>();
    private final Set<Key> refused = new HashSet<>();
    /** Those refused for an id whose first job the router could not compare them with, as under release 1. */
    private final Set<Key> uncompared = new HashSet<>();

    private final List<Completion> ends = new ArrayList<>();
    private final @Nullable String usualOwner;

    /** For the jobs that name no owner, the form that a router of release 1 takes, if they have one. */
    private final Map<Key, SpecificRecordBase> fallbacks = new HashMap<>();

    private @Nullable Conversation conversation;
    private final Holds holds = new Holds();

    /** The jobs that name no owner get the usual one. */
    Submission(Cluster cluster, List<JobRequest> jobs, @Nullable String usualOwner) {
        this.usualOwner = usualOwner;
        this.cluster = cluster;
        this.jobs = jobs;
        this.onlyPool = jobs.stream().map(JobRequest::getPool).distinct().count() == 1
                ? jobs.get(0).getPool()
                : null;
        jobs.forEach(job -> unanswered.add(Key.of(job)));
        unfinished.addAll(unanswered);
    }

    /** Returns whether all were accepted and, if it waited, succeeded. */
    boolean run(boolean wait) {
        try (Conversation conversation = new Conversation(cluster, onlyPool)) {
            this.conversation = conversation;
            try {
                jobs.forEach(job -> conversation.send(withOwner(job)));
                conversation.awaitAnswers(this, unanswered::isEmpty);
                compareWithEarlierStarts();
            } catch (Conversation.Unanswered e) {
                // They are safely in the topic, so one who would wait for their end may as well wait for the router.
                Terminal.note("no router has answered for " + Figures.count(unanswered.size(), "job")
                        + "; the topic keeps such jobs until one does, and submitting the same id again is safe");
            } finally {
                printIds(conversation);
            }
            holds.report(cluster, jobs.size());
            if (!wait) {
                return refused.isEmpty() && unanswered.isEmpty();
            }
            awaitEnds(conversation);
        }
        return report();
    }

    /** Scripts take an id on standard output for a job that will run, so the broker must at least have it. */
    private void printIds(Conversation conversation) {
        Set<Key> unconfirmed = new LinkedHashSet<>(unanswered);
        conversation.written().forEach(request -> unconfirmed.remove(Key.of(request)));
        jobs.stream()
                .filter(job -> !refused.contains(Key.of(job)) && !unconfirmed.contains(Key.of(job)))
                .forEach(job -> Terminal.print(job.getJob()));
        if (!unconfirmed.isEmpty()) {
            Terminal.note("the broker did not confirm "
                    + Text.list(unconfirmed.stream()
                            .map(key -> String.valueOf(key.job))
                            .toList()));
        }
    }

    private SpecificRecordBase withOwner(JobRequest job) {
        SpecificRecordBase plain = JobRecords.oldestForm(job);
        if (job.getOwner() != null || usualOwner == null) {
            return plain;
        }
        job.setOwner(usualOwner);
        if (plain instanceof SubmitJob) {
            fallbacks.put(Key.of(job), plain);
            // The owner must not take a job that was within the limit past it.
            return Codec.AVRO.encode(job).length > Codec.MAX_INPUT_BYTES ? plain : job;
        }
        return job;
    }

    private void awaitEnds(Conversation conversation) {
        conversation.listenInBatches();
        RouterWatch routers = new RouterWatch(cluster);
        try (Progress progress = new Progress("Waiting", jobs.size())) {
            while (!unfinished.isEmpty()) {
                progress.show(jobs.size() - unfinished.size());
                conversation.listen(this);
                routers.noteIfGone();
            }
        }
    }

    @Override
    public boolean on(Received received) {
        SpecificRecordBase event = received.record();
        Key key = Key.of(event);
        if (event instanceof Completion completion && unfinished.remove(key)) {
            ends.add(completion);
        }
        boolean accepted = JobHistory.isArrival(received) && unanswered.remove(key);
        if (accepted) {
            holds.add(received);
        }
        return accepted;
    }

    @Override
    public void rejected(SpecificRecordBase request, Rejection rejection, @Nullable SpecificRecordBase details) {
        Key key = Key.of(request);
        SpecificRecordBase fallback = fallbacks.remove(key);
        if (fallback != null && Conversation.needsNewerRouter(rejection)) {
            requireNonNull(conversation).send(fallback);
            return;
        }
        unanswered.remove(key);
        boolean finished = rejection.getReason().equals("already_finished");
        if (details instanceof RepeatDetails repeat && !repeat.getDiffers().isEmpty()) {
            refuseAsDifferent(key, rejection.getMessage());
        } else if (finished || rejection.getReason().equals("duplicate")) {
            if (details == null) {
                uncompared.add(key);
            }
            Terminal.note("job " + key.job + " is a duplicate and will not run again: " + rejection.getMessage());
            if (finished && unfinished.remove(key)) {
                finishedBefore.add(key);
            }
        } else {
            Terminal.error(EventLines.rejected(request, rejection));
            refused.add(key);
            unfinished.remove(key);
        }
    }

    private void refuseAsDifferent(Key key, String why) {
        Terminal.error("job " + key.job + " was not accepted, since a different job has that id: " + why);
        refused.add(key);
        unfinished.remove(key);
        finishedBefore.remove(key);
        ends.removeIf(end -> Key.of(end).equals(key));
    }

    private void compareWithEarlierStarts() {
        if (uncompared.isEmpty()) {
            return;
        }
        Map<Key, Start> starts = latest(Topic.STARTS, Start.class, uncompared);
        for (JobRequest job : jobs) {
            Start earlier = starts.get(Key.of(job));
            if (earlier != null && !earlier.getArgs().equals(job.getArgs())) {
                refuseAsDifferent(Key.of(job), "this one differs in args");
            }
        }
    }

    private boolean report() {
        if (!finishedBefore.isEmpty()) {
            findEarlierEnds();
        }
        long succeeded = 0;
        for (Completion end : ends) {
            succeeded += end.getOutcome() == Outcome.SUCCEEDED ? 1 : 0;
            if (jobs.size() == 1 || end.getOutcome() != Outcome.SUCCEEDED) {
                end.getOutput().lines().forEach(Terminal::relay);
                Terminal.note(EventLines.describe(end, null));
            }
        }
        if (jobs.size() > 1) {
            Terminal.note(Figures.format("%,d of ", succeeded) + Figures.count(jobs.size(), "job") + " succeeded");
        }
        return succeeded == jobs.size();
    }

    /** The last event of this type that the topic holds, for each of these jobs that has one. */
    private <T> Map<Key, T> latest(Topic topic, Class<T> type, Set<Key> wanted) {
        Map<Key, T> found = new HashMap<>();
        try (TopicReader reader = new TopicReader(cluster, List.of(topic), onlyPool, From.BEGINNING)) {
            reader.readToEnd(event -> {
                if (type.isInstance(event.record()) && wanted.contains(Key.of(event.record()))) {
                    found.put(Key.of(event.record()), type.cast(event.record()));
                }
            });
        }
        return found;
    }

    private void findEarlierEnds() {
        Map<Key, Completion> latest = latest(Topic.COMPLETIONS, Completion.class, finishedBefore);
        ends.addAll(latest.values());
        finishedBefore.stream()
                .filter(key -> !latest.containsKey(key))
                .forEach(key -> Terminal.error("how job " + key.job + " ended is no longer in the topics"));
    }
}
