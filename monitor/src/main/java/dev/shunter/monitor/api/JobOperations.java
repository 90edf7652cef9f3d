package dev.shunter.monitor.api;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.Answer;
import dev.shunter.api.ChangeResult;
import dev.shunter.api.EventQuery;
import dev.shunter.api.JobQuery;
import dev.shunter.api.Rerun;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.Changes;
import dev.shunter.api.jobs.JobState;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.api.jobs.Usage;
import dev.shunter.api.json.JsonObject;
import dev.shunter.api.json.JsonRecords;
import dev.shunter.api.json.JsonText;
import dev.shunter.api.json.SpecJson;
import dev.shunter.client.requests.Requests;
import dev.shunter.monitor.api.Operation.Step;
import dev.shunter.monitor.http.Call;
import dev.shunter.monitor.http.Load;
import dev.shunter.schemas.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** The routes for jobs. Outside a stream, a request of which nothing was carried out is an error, as a script would expect. */
final class JobOperations {
    private static final int MANY_JOBS = 1000;
    private static final int LISTED = 1000;
    private static final int MOST_LISTED = 10_000;

    /** Stops a rerun before it sends anything. */
    private static final class TokenIssued extends RuntimeException {
        private static final long serialVersionUID = 1;

        TokenIssued(String token) {
            super(token, null, false, false);
        }
    }

    private JobOperations() {}

    static Step submit(Call call, JsonObject body) {
        return submit(call, SpecJson.submission(body, call.path("pool"), idsFor(call)));
    }

    static Step submitList(Call call, JsonObject body) {
        return submit(call, SpecJson.list(body, idsFor(call)));
    }

    /** A repeat under the same key gives its jobs the same ids, at any API, so the router knows it for one. */
    private static IntFunction<@Nullable String> idsFor(Call call) {
        String key = call.http().header("Idempotency-Key");
        return index -> key == null || key.isBlank()
                ? null
                : DigestUtils.sha256Hex(call.caller().user() + '\0' + index + '\0' + key)
                        .substring(0, 16);
    }

    private static Step submit(Call call, Submission submission) {
        Tasks tasks = submission.tasks();
        if ((tasks != null ? tasks.size() : submission.jobs().size()) > MANY_JOBS) {
            call.hold(Load.BULK);
        }
        if (submission.waits()) {
            call.hold(Load.STREAM);
            call.release(Load.REQUEST);
        }
        return (client, reply) -> {
            Submission.Result result = client.submit(submission, reply);
            Map<String, @Nullable Object> json = JsonRecords.write(result);
            if (!reply.inLines()) {
                if (result.unanswered() > 0 && result.waited() == null) {
                    throw new ShunterException(
                            Code.UNANSWERED,
                            "no router has answered; it is safe to repeat this with the same ids: "
                                    + Text.list(submission.ids()));
                }
                requireAny(result, reply);
                json.put("ids", submission.ids());
                json.put("refusals", reply.refusals());
            }
            return json;
        };
    }

    private static void requireAny(Submission.Result result, Reply reply) {
        if (!reply.inLines() && result.refused() > 0 && result.accepted() + result.repeated() == 0) {
            Answer first = reply.refusals().get(0);
            throw new ShunterException(
                    Requests.codeOf(first.reason()),
                    "job " + first.job() + " was rejected (" + first.reason() + "): " + first.message());
        }
    }

    static Step rerunToken(Call call, JsonObject body) {
        Rerun rerun = rerunOf(call, body).build();
        return (client, reply) -> {
            try {
                client.rerun(rerun, new SubmitListener() {
                    @Override
                    public void tokenIssued(String token) {
                        throw new TokenIssued(token);
                    }
                });
            } catch (TokenIssued issued) {
                return JsonText.object("token", issued.getMessage());
            }
            throw new IllegalStateException("a rerun has issued no token");
        };
    }

    static Step rerun(Call call, JsonObject body) {
        Rerun rerun = rerunOf(call, body).token(body.textOrNull("token")).build();
        return (client, reply) -> {
            Rerun.Result result = client.rerun(rerun, reply);
            requireAny(result.sent(), reply);
            return result;
        };
    }

    private static Rerun.Builder rerunOf(Call call, JsonObject body) {
        return Rerun.builder(call.path("pool"), some(body, "ids"))
                .failedOnly(body.flag("failed_only"))
                .changes(SpecJson.changes(body));
    }

    static Step await(Call call, JsonObject body) {
        List<String> ids = some(body, "ids");
        Duration timeout = body.orNull("timeout", JsonObject::duration);
        return (client, reply) -> client.await(call.path("pool"), ids, timeout, reply);
    }

    static Step cancel(Call call, JsonObject body) {
        if (Stream.of(body.has("ids"), body.has("owner"), body.flag("all"))
                        .filter(given -> given)
                        .count()
                != 1) {
            throw new IllegalArgumentException("give one of ids, owner and all");
        }
        Selection jobs = selection(body);
        return (client, reply) -> changed(client.cancel(call.path("pool"), jobs, reply), reply);
    }

    private static Selection selection(JsonObject body) {
        if (body.has("ids")) {
            return new Selection.Ids(some(body, "ids"));
        }
        return body.has("owner") ? new Selection.Owner(body.text("owner")) : new Selection.All();
    }

    static Step requeue(Call call, JsonObject body) {
        List<String> ids = some(body, "ids");
        return (client, reply) -> changed(client.requeue(call.path("pool"), ids, reply), reply);
    }

    static Step takeNumbers(Call call, JsonObject body) {
        int count = body.has("count") ? body.integer("count") : 1;
        if (count > MANY_JOBS) {
            call.hold(Load.BULK);
        }
        return (client, reply) -> Map.of("first", client.takeNumbers(count));
    }

    static Step signal(Call call, JsonObject body) {
        List<String> ids = some(body, "ids");
        Signal signal = SpecJson.signal(body);
        return (client, reply) -> changed(client.signal(call.path("pool"), ids, signal, reply), reply);
    }

    static Step reweight(Call call, JsonObject body) {
        List<String> ids = some(body, "ids");
        double weight = body.real("weight");
        return (client, reply) -> changed(client.reweight(call.path("pool"), ids, weight, reply), reply);
    }

    static Step update(Call call, JsonObject body) {
        return update(call, some(body, "ids"), SpecJson.changes(body));
    }

    static Step hold(Call call, JsonObject body, boolean hold) {
        return update(call, some(body, "ids"), Changes.builder().hold(hold).build());
    }

    private static Step update(Call call, List<String> ids, Changes changes) {
        return (client, reply) -> changed(client.update(call.path("pool"), ids, changes, reply), reply);
    }

    private static Object changed(ChangeResult result, Reply reply) {
        if (!reply.inLines() && result.events().isEmpty() && !result.refusals().isEmpty()) {
            ChangeResult.Refusal first = result.refusals().get(0);
            throw new ShunterException(
                    first.code(), (first.id() == null ? "" : "job " + first.id() + ": ") + first.message());
        }
        return result;
    }

    /** A list that must not be empty. */
    static List<String> some(JsonObject body, String key) {
        List<String> names = body.texts(key);
        if (names.isEmpty()) {
            throw new IllegalArgumentException("the key '" + key + "' is missing or empty");
        } else if (names.size() > MOST_LISTED) {
            throw new ShunterException(Code.TOO_LARGE, "a request may have " + MOST_LISTED + " " + key + " at most");
        }
        return names;
    }

    static Step list(Call call) {
        int limit = call.wantsLines()
                ? call.number("limit", 0, Integer.MAX_VALUE)
                : call.number("limit", LISTED, MOST_LISTED);
        JobQuery query = JobQuery.builder()
                .pool(call.optional("pool"))
                .ids(call.all("id"))
                .array(call.optional("array"))
                .owner(call.optional("owner"))
                .states(call.all("state").stream().map(JobOperations::state).collect(Collectors.toSet()))
                .since(call.seconds("since"))
                .numbered(call.flag("numbered", false))
                .names(call.all("name"))
                .brief(call.flag("brief", false))
                .fold(call.flag("fold", false))
                .runs(call.flag("runs", false))
                .limit(limit == 0 && !call.wantsLines() ? MOST_LISTED : limit)
                .build();
        return (client, reply) -> {
            Map<String, @Nullable Object> json = JsonRecords.write(client.jobs(query, reply));
            if (!reply.inLines()) {
                json.put("jobs", reply.jobs());
                json.put("notes", reply.notes());
            }
            return json;
        };
    }

    private static JobState state(String word) {
        return Optional.ofNullable(JobState.labelled(word))
                .orElseThrow(() ->
                        new IllegalArgumentException("there is no state '" + Text.excerpt(word) + "'; choose from "
                                + Text.list(Stream.of(JobState.values())
                                        .map(JobState::label)
                                        .toList())));
    }

    static Step usage(Call call) {
        String pool = call.optional("pool");
        Duration since = requireNonNullElse(call.seconds("since"), Usage.USUAL_PERIOD);
        Usage.Grouping by = Usage.Grouping.named(requireNonNullElse(call.optional("by"), "owner"));
        return (client, reply) ->
                JsonText.object("usage", client.usage(pool, since, by, reply), "notes", reply.notes());
    }

    static Step history(Call call) {
        String pool = call.optional("pool");
        return (client, reply) -> client.history(pool, call.path("id"));
    }

    static Step output(Call call) {
        boolean follow = call.flag("follow", false);
        return (client, reply) -> {
            client.logs(call.path("pool"), call.path("id"), follow, reply);
            return null;
        };
    }

    static Step events(Call call) {
        Duration since = call.seconds("since");
        EventQuery query = EventQuery.builder()
                .pool(call.optional("pool"))
                .machine(call.optional("machine"))
                .job(call.optional("job"))
                .types(call.all("type"))
                .fromBeginning(call.flag("from_beginning", false))
                .since(since == null ? null : Instant.EPOCH.plus(since))
                .follow(call.flag("follow", true))
                .build();
        return (client, reply) -> {
            client.watch(query, reply);
            return null;
        };
    }
}
