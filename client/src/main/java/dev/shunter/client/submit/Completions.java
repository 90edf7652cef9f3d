package dev.shunter.client.submit;

import dev.shunter.api.Answer;
import dev.shunter.api.Listener;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.JobState;
import dev.shunter.client.JobHistory.JobKey;
import dev.shunter.client.database.Database;
import dev.shunter.client.events.EventLines;
import dev.shunter.client.events.RouterWatch;
import dev.shunter.client.jobs.Histories;
import dev.shunter.client.jobs.Waiter;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Topic;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Gathers the ends of single jobs, from the moment that they are sent. Unlike a {@link Waiter} it reads no list of jobs, so it
 * costs the same in a full pool, and serves for jobs that no router has taken yet.
 */
final class Completions implements JobSender.Observer {
    private final SubmitListener listener;
    private final int size;
    private final Set<JobKey> unfinished;
    private final Set<JobKey> finishedBefore = new HashSet<>();
    private final Map<JobKey, Completion> ends = new LinkedHashMap<>();

    Completions(List<JobSubmission> jobs, SubmitListener listener) {
        this.listener = listener;
        this.size = jobs.size();
        this.unfinished = jobs.stream().map(JobKey::of).collect(Collectors.toCollection(HashSet::new));
    }

    @Override
    public void answered(Answer answer) {
        JobKey job = new JobKey(answer.pool(), answer.job());
        if (answer.isRefusal()) {
            unfinished.remove(job);
            ends.remove(job);
        } else if (answer.reason().equals("already_finished") && unfinished.remove(job)) {
            finishedBefore.add(job);
        }
        listener.answered(answer);
    }

    @Override
    public boolean saw(Received event) {
        if (event.record() instanceof Completion end && unfinished.remove(JobKey.of(end))) {
            ends.put(JobKey.of(end), end);
        }
        return false;
    }

    /** A job whose end is no longer kept has no outcome. */
    WaitResult await(Database database, JobSender sender) {
        RouterWatch routers = new RouterWatch(database.cluster(), listener);
        while (!unfinished.isEmpty() && !listener.hasEnough()) {
            listener.progress(Listener.Stage.WAITING, size - unfinished.size(), size);
            sender.listen();
            routers.noteIfGone();
        }
        if (!finishedBefore.isEmpty()) {
            Histories.lastEvents(database, finishedBefore, Topic.COMPLETIONS, Completion.class)
                    .forEach(
                            (job, end) -> ends.put(job, (Completion) end.event().record()));
        }
        List<WaitResult.Outcome> outcomes = ends.values().stream()
                .map(end -> new WaitResult.Outcome(
                        end.getPool(),
                        end.getJob(),
                        JobState.valueOf(end.getOutcome().name()),
                        end.getExitStatus(),
                        EventLines.describe(new Received(Topic.COMPLETIONS, 0, end)),
                        end.getOutput()))
                .toList();
        return new WaitResult(
                size,
                outcomes.stream()
                        .filter(job -> job.state() == JobState.SUCCEEDED)
                        .count(),
                !unfinished.isEmpty(),
                List.of(),
                outcomes);
    }
}
