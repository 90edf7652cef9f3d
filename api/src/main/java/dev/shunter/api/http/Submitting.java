package dev.shunter.api.http;

import static java.util.Objects.requireNonNull;

import dev.shunter.api.Answer;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.json.JsonObject;
import dev.shunter.api.json.SpecJson;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Carries out one {@link Submission}. It is never sent twice: that is for the caller to choose. */
final class Submitting {
    private static final int IDS_AT_ONCE = 10_000;
    private static final int ENDS_FETCHED = 20;

    private final HttpShunterClient client;
    private final Calls calls;
    private final Submission submission;
    private final SubmitListener listener;

    /** The pool and id of each job that has had an answer, and whether the pool has it. None for an array. */
    private final Map<List<String>, Boolean> answered = new LinkedHashMap<>();

    private Submission.@Nullable Result submitted;

    Submitting(HttpShunterClient client, Calls calls, Submission submission, SubmitListener listener) {
        this.client = client;
        this.calls = calls;
        this.submission = submission;
        this.listener = listener;
    }

    Submission.Result run() {
        Object body = SpecJson.of(submission);
        Request request = submission.tasks() == null
                ? Request.post(body, "jobs")
                : Request.post(body, "pools", submission.jobs().get(0).pool(), "jobs");
        try {
            JsonObject result = calls.stream(request, listener, this::accept, () -> waits() && listener.hasEnough());
            if (result != null) {
                return result.as(Submission.Result.class);
            }
        } catch (ShunterException e) {
            if (submitted == null) {
                throw e.code() == Code.UNANSWERED ? unconfirmed(e) : e;
            } else if (e.code() != Code.UNANSWERED && e.code() != Code.UNAVAILABLE) {
                throw e;
            }
        }
        Submission.Result sent = requireNonNull(submitted);
        return new Submission.Result(
                sent.accepted(),
                sent.repeated(),
                sent.refused(),
                sent.unanswered(),
                sent.notes(),
                waits() ? waitOn() : null);
    }

    private boolean waits() {
        return submitted != null && submission.waits() && (submission.tasks() == null || submitted.isSuccess());
    }

    private void accept(JsonObject message) {
        if (message.has("answer") && submission.tasks() == null) {
            Answer answer = message.object("answer").as(Answer.class);
            answered.put(List.of(answer.pool(), answer.job()), !answer.isRefusal());
        } else if (message.has("submitted")) {
            submitted = message.object("submitted").as(Submission.Result.class);
        }
        tell(listener, message);
    }

    static void tell(SubmitListener listener, JsonObject message) {
        if (message.has("answer")) {
            listener.answered(message.object("answer").as(Answer.class));
        } else if (message.has("submitted")) {
            listener.submitted(message.object("submitted").as(Submission.Result.class));
        }
    }

    private ShunterException unconfirmed(ShunterException cause) {
        if (submission.tasks() == null) {
            submission.jobs().stream()
                    .filter(job -> !answered.containsKey(List.of(job.pool(), requireNonNull(job.id()))))
                    .forEach(job -> listener.answered(
                            new Answer(job.pool(), requireNonNull(job.id()), Answer.Status.UNCONFIRMED, "", "")));
        }
        // Only a break has a cause. The API's own words say how to repeat.
        if (cause.getCause() == null) {
            return cause;
        }
        return new ShunterException(
                cause.code(),
                cause.getMessage()
                        + (submission.jobs().size() == 1
                                ? " with --id " + submission.ids().get(0)
                                : " with the same ids"),
                cause);
    }

    /** Goes on with a wait that was cut short. */
    private WaitResult waitOn() {
        if (submission.tasks() != null) {
            return client.await(submission.jobs().get(0).pool(), submission.ids(), null, listener, true);
        }
        Map<String, List<String>> taken = new LinkedHashMap<>();
        answered.forEach((job, has) -> {
            if (has) {
                taken.computeIfAbsent(job.get(0), pool -> new ArrayList<>()).add(job.get(1));
            }
        });
        List<WaitResult> parts = new ArrayList<>();
        taken.forEach((pool, ids) -> {
            for (int from = 0; from < ids.size(); from += IDS_AT_ONCE) {
                parts.add(client.await(
                        pool, ids.subList(from, Math.min(ids.size(), from + IDS_AT_ONCE)), null, listener, true));
            }
        });
        List<WaitResult.Outcome> jobs = new ArrayList<>();
        int fetched = 0;
        for (WaitResult.Outcome job :
                parts.stream().flatMap(part -> part.jobs().stream()).toList()) {
            boolean shown =
                    job.state().hasEnded() && (submission.jobs().size() == 1 || job.state() != JobState.SUCCEEDED);
            jobs.add(shown && fetched++ < ENDS_FETCHED ? withOutput(job) : job);
        }
        return new WaitResult(
                submission.jobs().size(),
                parts.stream().mapToLong(WaitResult::succeeded).sum(),
                parts.stream().anyMatch(WaitResult::timedOut),
                List.of(),
                jobs);
    }

    /** As the wait that was cut short would have given it. */
    private WaitResult.Outcome withOutput(WaitResult.Outcome job) {
        return client.history(job.pool(), job.job()).events().stream()
                .filter(event -> event.type().equals("completion"))
                .reduce((earlier, later) -> later)
                .map(end -> new WaitResult.Outcome(
                        job.pool(), job.job(), job.state(), job.exitStatus(), end.description(), end.output()))
                .orElse(job);
    }
}
