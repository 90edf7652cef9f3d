package dev.shunter.api.json;

import dev.shunter.api.Answer;
import dev.shunter.api.ChangeResult;
import dev.shunter.api.Event;
import dev.shunter.api.History;
import dev.shunter.api.JobQuery;
import dev.shunter.api.Rerun;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.WaitResult;
import dev.shunter.api.jobs.JobCounts;
import dev.shunter.api.jobs.JobState;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the operations on jobs give, each value's writer above its reader. */
public final class ResultJson {

    private ResultJson() {}

    public static Map<String, @Nullable Object> of(Answer answer) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("pool", answer.pool());
        json.put("job", answer.job());
        json.put("status", answer.status());
        json.put("reason", answer.reason());
        json.put("message", answer.message());
        return json;
    }

    public static Answer answer(JsonObject json) {
        return new Answer(
                json.text("pool"),
                json.text("job"),
                json.constant("status", Answer.Status.values()),
                json.text("reason"),
                json.text("message"));
    }

    public static Map<String, @Nullable Object> of(Submission.Result result) {
        WaitResult waited = result.waited();
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("accepted", result.accepted());
        json.put("repeated", result.repeated());
        json.put("refused", result.refused());
        json.put("unanswered", result.unanswered());
        json.put("notes", result.notes());
        json.put("waited", waited == null ? null : of(waited));
        return json;
    }

    public static Submission.Result submitted(JsonObject json) {
        return new Submission.Result(
                json.count("accepted"),
                json.count("repeated"),
                json.count("refused"),
                json.count("unanswered"),
                json.texts("notes"),
                json.objectOrNull("waited", ResultJson::waited));
    }

    public static Map<String, @Nullable Object> of(Rerun.Result result) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("sent", of(result.sent()));
        json.put("ended_again", result.endedAgain());
        json.put("unfinished", result.unfinished());
        json.put("unrecorded", result.unrecorded());
        return json;
    }

    public static Rerun.Result rerun(JsonObject json) {
        return new Rerun.Result(
                submitted(json.object("sent")),
                json.count("ended_again"),
                json.count("unfinished"),
                json.count("unrecorded"));
    }

    public static Map<String, @Nullable Object> of(WaitResult result) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("size", result.size());
        json.put("succeeded", result.succeeded());
        json.put("timed_out", result.timedOut());
        json.put("arrays", result.arrays().stream().map(JobJson::of).toList());
        json.put("jobs", result.jobs().stream().map(ResultJson::of).toList());
        return json;
    }

    public static WaitResult waited(JsonObject json) {
        return new WaitResult(
                json.count("size"),
                json.count("succeeded"),
                json.flag("timed_out"),
                json.objects("arrays", JobJson::counts),
                json.objects("jobs", ResultJson::outcome));
    }

    private static Object of(WaitResult.Outcome job) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("pool", job.pool());
        json.put("job", job.job());
        json.put("state", job.state());
        json.put("exit_status", job.exitStatus());
        json.put("description", job.description());
        json.put("output", job.output());
        return json;
    }

    private static WaitResult.Outcome outcome(JsonObject json) {
        return new WaitResult.Outcome(
                json.text("pool"),
                json.text("job"),
                json.constant("state", JobState.values()),
                json.orNull("exit_status", JsonObject::integer),
                json.text("description"),
                json.text("output"));
    }

    public static Map<String, @Nullable Object> of(ChangeResult result) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("events", of(result.events()));
        json.put(
                "refusals",
                result.refusals().stream()
                        .map(refusal -> JsonText.object(
                                "id", refusal.id(), "code", refusal.code(), "message", refusal.message()))
                        .toList());
        return json;
    }

    public static ChangeResult change(JsonObject json) {
        return new ChangeResult(
                events(json),
                json.objects(
                        "refusals",
                        refusal -> new ChangeResult.Refusal(
                                refusal.textOrNull("id"), code(refusal), refusal.text("message"))));
    }

    public static Map<String, @Nullable Object> of(JobQuery.Result result) {
        return JsonText.object(
                "found",
                result.found(),
                "listed",
                result.listed(),
                "counts",
                result.counts(),
                "expected_end",
                result.expectedEnd());
    }

    public static JobQuery.Result listed(JsonObject json) {
        JsonObject byState = json.object("counts");
        Map<JobState, Long> counts = new EnumMap<>(JobState.class);
        Stream.of(JobState.values())
                .filter(state -> byState.has(state.label()))
                .forEach(state -> counts.put(state, byState.count(state.label())));
        return new JobQuery.Result(
                json.count("found"),
                json.count("listed"),
                Collections.unmodifiableMap(counts),
                json.orNull("expected_end", JsonObject::instant));
    }

    public static Map<String, @Nullable Object> of(History history) {
        JobCounts array = history.array();
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("pool", history.pool());
        json.put("job", history.id());
        json.put("state", history.state());
        json.put("events", of(history.events()));
        json.put("progress", array == null ? null : JobJson.of(array));
        return json;
    }

    public static History history(JsonObject json) {
        return new History(
                json.textOrNull("pool"),
                json.text("job"),
                json.text("state"),
                events(json),
                json.objectOrNull("progress", JobJson::counts));
    }

    public static List<?> of(List<Event> events) {
        return events.stream().map(ResultJson::of).toList();
    }

    public static List<Event> events(JsonObject json) {
        return json.objects("events", ResultJson::event);
    }

    public static Map<String, @Nullable Object> of(Event event) {
        Event.By by = event.by();
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("type", event.type());
        json.put("at", event.time());
        json.put("pool", event.pool());
        json.put("sequence", event.sequence());
        json.put("job", event.job());
        json.put("array", event.array());
        json.put("machines", event.machines());
        json.put("weight", event.weight());
        json.put("affected", event.affected());
        json.put("output", event.output());
        json.put("by", by == null ? null : JsonText.object("user", by.user(), "action", by.action()));
        json.put("description", event.description());
        json.put("record", new JsonText.Raw(event.json()));
        return json;
    }

    public static Event event(JsonObject json) {
        return new Event(
                json.text("type"),
                json.instant("at"),
                json.textOrNull("pool"),
                json.count("sequence"),
                json.textOrNull("job"),
                json.textOrNull("array"),
                json.texts("machines"),
                json.orNull("weight", JsonObject::real),
                json.orNull("affected", JsonObject::integer),
                json.text("output"),
                json.objectOrNull("by", by -> new Event.By(by.text("user"), by.text("action"))),
                json.text("description"),
                json.record());
    }

    public static Map<String, @Nullable Object> of(ShunterException failure) {
        return JsonText.object("error", failure.getMessage(), "code", failure.code());
    }

    public static ShunterException failure(JsonObject json) {
        return new ShunterException(code(json), json.text("error"));
    }

    /** A later release may have more. */
    private static Code code(JsonObject json) {
        String word = json.textOrNull("code");
        return Stream.of(Code.values())
                .filter(code -> JsonText.word(code).equals(word))
                .findFirst()
                .orElse(Code.FAILED);
    }
}
