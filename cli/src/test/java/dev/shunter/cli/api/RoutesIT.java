package dev.shunter.cli.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.api.Listener;
import dev.shunter.api.Selection;
import dev.shunter.api.ShunterException;
import dev.shunter.api.Submission;
import dev.shunter.api.SubmitListener;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.jobs.Needs;
import dev.shunter.api.jobs.Scheduling;
import dev.shunter.api.jobs.Tasks;
import dev.shunter.api.pools.PoolOptions;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.InProcess;
import dev.shunter.cli.testing.TestApi;
import dev.shunter.cli.testing.Web;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Every route, with every sort of caller, against the rules below and the OpenAPI description. */
class RoutesIT {
    private static final String SECRET = "printed-by-ada";

    /** The statuses for no token, a removed user's, the dashboard's, another user's, the owner's and an administrator's. */
    private static final String OPEN = "200 200 200 200 200 200";

    private static final String SHOWN = "401 401 200 200 200 200";
    private static final String PRIVATE = "401 401 200 403 200 200";
    private static final String USERS = "401 401 403 200 200 200";
    private static final String OWNERS = "401 401 403 403 200 200";
    private static final String ADMINISTRATORS = "401 401 403 403 403 200";

    /** In the target and the body, NEW is the id of a job of ada's that waits, ENDED of one that has ended, and FRESH is unused. */
    private record Rule(String statuses, String query, String body) {}

    private static final Map<String, Rule> RULES = new LinkedHashMap<>();

    static {
        Stream.of(
                        "sign-in",
                        "healthz",
                        "readyz",
                        "v1/openapi.json",
                        "uPlot.min.css",
                        "uPlot.iife.min.js",
                        "style.css",
                        "page.js",
                        "gantt.js",
                        "dashboard.css",
                        "dashboard.js",
                        "address.js",
                        "session.js",
                        "dom.js",
                        "actions.js",
                        "terminal.js",
                        "jobs.js",
                        "job.js",
                        "computers.js",
                        "usage.js",
                        "events.js",
                        "charts.js")
                .forEach(path -> get("/" + path, "", OPEN));
        Stream.of(
                        "",
                        "metrics",
                        "api/pools",
                        "v1/user",
                        "v1/router",
                        "v1/pools",
                        "v1/pools/{pool}",
                        "v1/pools/{pool}/estimates")
                .forEach(path -> get("/" + path, "", SHOWN));
        get("/api/pool", "name=p", SHOWN);
        get("/api/jobs", "pool=p", SHOWN);
        get("/api/job", "pool=p&id=s.1", SHOWN);
        Stream.of("computers", "usage", "events").forEach(view -> get("/api/" + view, "pool=p", SHOWN));
        get("/api/failures", "pool=p&array=s", SHOWN);
        get("/api/output", "pool=p&id=s.1", PRIVATE);
        get(
                "/v1/jobs",
                "pool=p&id=s&array=s&owner=ada&state=failed&since=600&limit=5&numbered=false&name=n&brief=true&fold=true&runs=true",
                SHOWN);
        get("/v1/jobs/{id}", "pool=p", SHOWN);
        get("/v1/usage", "pool=p&since=600&by=worker", SHOWN);
        get("/v1/events", "pool=p&machine=w-1&job=s&type=completion&from_beginning=true&since=1&follow=false", SHOWN);
        get("/v1/pools/{pool}/jobs/{id}/output", "follow=true", PRIVATE);
        post("/v1/pools/{pool}/wait", "{'ids': ['s', 's.1'], 'timeout': 5}", SHOWN);
        post("/v1/sign-in", "", USERS);
        post("/v1/sign-out", "", USERS);
        post("/v1/jobs", "{'jobs': [{'pool': 'p', 'classes': ['none'], 'owner': 'ada'}], 'wait': false}", OWNERS);
        post("/v1/pools/{pool}/jobs", "{'args': ['true'], 'tasks': '1-2', 'lines': ['a', 'b'], 'wait': true}", USERS);
        post("/v1/pools/{pool}/cancel", "{'ids': ['NEW', 'nothing']}", OWNERS);
        post("/v1/pools/{pool}/reweight", "{'ids': ['NEW'], 'weight': 2}", OWNERS);
        post(
                "/v1/pools/{pool}/update",
                "{'ids': ['NEW'], 'time_limit': 9, 'retries': 1, 'slots': 1, 'classes': ['none'], 'begin': 0}",
                OWNERS);
        post("/v1/pools/{pool}/hold", "{'ids': ['NEW']}", OWNERS);
        post("/v1/pools/{pool}/release", "{'ids': ['NEW']}", OWNERS);
        post("/v1/pools/{pool}/requeue", "{'ids': ['RUNNING']}", OWNERS);
        post("/v1/pools/{pool}/signal", "{'ids': ['RUNNING'], 'signal': 'CONT', 'to': 'all'}", OWNERS);
        post("/v1/streams", "", USERS);
        post("/v1/numbers", "{'count': 2}", USERS);
        post("/v1/pools/{pool}/rerun-token", "{'ids': ['ENDED'], 'failed_only': true}", OWNERS);
        post("/v1/pools/{pool}/rerun", "{'ids': ['ENDED'], 'failed_only': true, 'token': '999999'}", OWNERS);
        post(
                "/v1/pools/{pool}/open",
                "{'policy': 'tight', 'c': '1/2', 'lease': 20, 'max_jobs': 5, 'oldest_share': 0.1, 'fair_share': false}",
                ADMINISTRATORS);
        post(
                "/v1/pools/{pool}/share",
                "{'fair_share': true, 'owner': 'eve', 'share': 2, 'cap': 3, 'cap_gpus': 1}",
                ADMINISTRATORS);
        post(
                "/v1/pools/{pool}/set",
                "{'default_time_limit': 0, 'max_time_limit': '3d', 'default_memory_per_slot': 0, 'partitions': ['gpu']}",
                ADMINISTRATORS);
        post("/v1/pools/{pool}/pause", "{'names': ['w'], 'reason': 'a new fan', 'at': 4000000000}", ADMINISTRATORS);
        post("/v1/pools/{pool}/remove", "{'names': ['FRESH']}", ADMINISTRATORS);
        post("/v1/pools/{pool}/close", "", ADMINISTRATORS);
        post("/v1/pools/{pool}/resume", "{'names': ['w']}", ADMINISTRATORS);
        post("/v1/pools/{pool}/drain", "{'names': ['FRESH']}", ADMINISTRATORS);
    }

    private static InProcess shunter;
    private static TestApi api;
    private static Description description;
    private static List<String> tokens;
    private static int names;

    private static void get(String path, String query, String statuses) {
        RULES.put("GET " + path, new Rule(statuses, query, ""));
    }

    private static void post(String path, String body, String statuses) {
        RULES.put("POST " + path, new Rule(statuses, "", body));
    }

    @BeforeAll
    static void start() throws IOException {
        Awaitility.setDefaultTimeout(Child.PATIENCE);
        shunter = new InProcess(Duration.ofHours(1));
        api = shunter.startApi();
        tokens = List.of(
                "",
                api.add("gone", true),
                TestApi.VIEWERS_TOKEN,
                api.add("bob", false),
                api.add("ada", false),
                api.add("grace", true));
        api.remove("gone");
        description = new Description(api.web().json("v1/openapi.json"));
        shunter.startWorker("p", "w", 2);
        // The secret is in the output alone, and not in the arguments.
        JobSpec prints = JobSpec.of("p", "echo printed-by-$0; [ $SHUNTER_TASK = 3 ]", "ada").toBuilder()
                .id("s")
                .scheduling(Scheduling.builder().retries(1).build())
                .build();
        api.as("ada").submit(Submission.ofArray(prints, Tasks.parse("1-3")).andWait(), SubmitListener.NONE);
        await().until(() -> api.web().get("readyz").statusCode() == 200
                && api.web().get("api/pools", Web.bearer(tokens.get(4))).body().contains(SECRET));
    }

    @AfterAll
    static void stop() {
        shunter.close();
    }

    static List<String> routes() {
        return api.routes().stream()
                .map(route -> route.method().name() + " " + route.path())
                .toList();
    }

    @Test
    void everyRouteHasARuleHereAndThoseOfTheApiADescription() {
        assertThat(routes()).containsExactlyInAnyOrderElementsOf(RULES.keySet());
        assertThat(routes().stream().filter(route -> route.contains(" /v1/")))
                .containsExactlyInAnyOrderElementsOf(description.operations().keySet());
        description
                .operations()
                .forEach((route, operation) -> assertThat(RULES.get(route).query.replaceAll("=[^&]*", ""))
                        .as(route)
                        .isEqualTo(operation
                                .path("parameters")
                                .valueStream()
                                .filter(each -> each.path("in").asText().equals("query"))
                                .map(each -> each.get("name").asText())
                                .collect(Collectors.joining("&"))));
    }

    @ParameterizedTest
    @MethodSource("routes")
    void aRouteLetsInWhomItsRuleSaysAndAnswersAsDescribed(String route) {
        List<HttpResponse<String>> answers = new ArrayList<>();
        Map<String, String> ids = prepare(route);
        for (String token : tokens) {
            answers.add(send(route, ids, token, "*/*"));
            ids = answers.get(answers.size() - 1).statusCode() == 200 ? prepare(route) : ids;
        }

        assertThat(answers.stream()
                        .map(answer -> Integer.toString(answer.statusCode()))
                        .collect(Collectors.joining(" ")))
                .as(() -> answers.stream().map(HttpResponse::body).toList().toString())
                .isEqualTo(RULES.get(route).statuses);
        assertThat(answers.get(3).body()).doesNotContain(SECRET);
        assertThat(answers.get(4).body().contains(SECRET))
                .as("the owner gets the output")
                .isEqualTo(route.matches("GET .*(api/(pools|job|failures)|output|/events|jobs/.id.)"));
        if (description.operations().containsKey(route)) {
            answers.forEach(answer -> description.check(route, answer));
            description.check(route, send(route, ids, tokens.get(5), "application/x-ndjson"));
        }
    }

    private static Map<String, String> prepare(String route) {
        String body = RULES.get(route).body;
        String name = "n" + names++;
        if (body.contains("NEW") || body.contains("ENDED")) {
            api.local()
                    .submit(
                            Submission.of(JobSpec.builder("p")
                                            .id(name)
                                            .needs(Needs.builder()
                                                    .classes(List.of("none"))
                                                    .build())
                                            .build())
                                    .withDefaultOwner("ada"),
                            SubmitListener.NONE);
        }
        if (body.contains("RUNNING")) {
            shunter.startWorker(name, name, 1);
            api.local()
                    .submit(
                            Submission.of(JobSpec.of(name, "sleep 300").toBuilder()
                                            .id(name)
                                            .build())
                                    .withDefaultOwner("ada"),
                            SubmitListener.NONE);
            await().until(() -> api.local().history(name, name).state().equals("running"));
        } else if (body.contains("ENDED")) {
            api.local().cancel("p", Selection.of(name), Listener.NONE);
        } else if (body.contains("FRESH")) {
            shunter.startWorker("p", name, 1);
            await().until(() -> api.local().pool("p").machines().stream()
                    .anyMatch(machine -> machine.name().startsWith(name)));
            if (route.endsWith("/remove")) {
                api.local().pause("p", List.of(name), "", null);
                api.local().drain("p", List.of(name), Listener.NONE);
            }
        } else if (route.endsWith("/close")) {
            api.local().openPool(name, PoolOptions.builder().build());
        }
        return Map.of("id", name, "pool", route.matches(".*/(open|close|requeue|signal)") ? name : "p");
    }

    private static HttpResponse<String> send(String route, Map<String, String> ids, String token, String accept) {
        Rule rule = RULES.get(route);
        String[] parts =
                route.replace("{pool}", ids.get("pool")).replace("{id}", "s.1").split(" ", 2);
        return api.web()
                .send(
                        parts[0],
                        parts[1] + "?" + rule.query,
                        rule.body.replace('\'', '"').replaceAll("NEW|ENDED|FRESH|RUNNING", ids.get("id")),
                        token.isEmpty()
                                ? new String[] {"Accept", accept}
                                : new String[] {
                                    "Accept",
                                    accept,
                                    "Authorization",
                                    "Bearer " + token,
                                    "Shunter-Stream",
                                    "0".repeat(32)
                                });
    }

    @Test
    void aJobTakesEveryKeyThatIsDescribedAndIsListedWithIt() {
        String job =
                "{'pool':'q','job':'t.1','args':['a'],'shell':true,'directory':'/d','umask':'027','output':'o','error':'e','slots':2,'memory':1073741824,'gpus':1,'resources':{'licence':2},'classes':['c'],'on':['q'],'not_on':['r'],'notify':['end'],'notify_to':'a@b','weight':2.5,'scv':0.5,'kind':'k','size':3,'owner':'ada','retries':1,'time_limit':9.5,'max_lost_workers':2,'after':['u'],'after_any':['v'],'after_failure':['w'],'after_start':['x'],'after_task':['y'],'singleton':true,'labels':{'name':'m'},'throttle':2,'hold':true,'begin':9,'resumable':true,'stop_signal':'USR1','stop_grace':2.5,'warn_before':1.5,'array':'t','array_size':2}";
        String timed = "{'pool':'q','job':'u','time':{'c':1.5},'any_time':2,'owner':'ada'}";
        String numbered =
                "{'pool':'q','job':'7','kind':'k','args':['a'],'append':true,'memory_margin':5,'alarm':{'signal':'USR1','to':'main','before':3},'labels':{'name':'n'},'numbering':{'first_task':0,'last_task':0},'owner':'ada'}";
        String[] ada = Web.bearer(tokens.get(4));
        for (String worker : List.of("q", "r")) {
            shunter.startWorker("q", worker, 1);
        }
        await().ignoreException(ShunterException.class)
                .until(() -> api.local().pool("q").machineCount() == 2);
        api.local().pause("q", List.of("q", "r"), "", null);
        api.web()
                .post(
                        "v1/jobs",
                        "{'jobs': [{'pool':'q','job':'v'},{'pool':'q','job':'w'},{'pool':'q','job':'x'},{'pool':'q','job':'y.1','array':'y','array_size':1},"
                                + timed + "," + numbered + "," + job + "]}",
                        ada);

        List<JsonNode> specs =
                api.web().json("v1/jobs?pool=q&id=7&id=u&id=t", ada).findValues("spec");
        assertThat(specs)
                .containsExactlyInAnyOrder(
                        Web.parse(job.replace('\'', '"')),
                        Web.parse(timed.replace('\'', '"')),
                        Web.parse(numbered.replace('\'', '"')));
        assertThat(Stream.concat(
                                specs.stream().flatMap(JsonNode::propertyStream).map(Map.Entry::getKey),
                                Stream.of("rerun_of", "script", "variables", "patterns"))
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(description.keysOf("Spec"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
v1/pools/p/jobs       | {'arg': ['a']}                  | 400 | invalid   | the key 'arg' is not known
v1/pools/p/jobs       | {'args': ['a', 1]}              | 400 | invalid   | the key 'args[1]' must be text
v1/pools/p/jobs       | {'time_limit': '20 parsecs'}    | 400 | invalid   | '20 parsecs' is not a time
            v1/pools/p/jobs       | {'memory': '2000000'}           | 400 | invalid   | a size like
            v1/pools/p/jobs       | {'rerun_of': {'attempt': 1, 'outcome': 'failed', 'progress': {}}} | 400 | invalid | 'rerun_of.progress.array' is missing
            v1/pools/p/jobs       | {'slots': 1.5}                  | 400 | invalid   | 'slots' must be a whole number
v1/pools/p/jobs       | {'weight': 1e999}               | 400 | invalid   | 'weight' is too large
v1/pools/p/jobs       | {'job': 'a', 'job': 'b'}        | 400 | invalid   | a key is given twice
v1/pools/p/jobs       | {'args': [                      | 400 | invalid   | line 1, column 11
v1/pools/p/jobs       | [{}]                            | 400 | invalid   | must be one object
v1/pools/p/jobs       | {'tasks': '1-2000000'}          | 400 | invalid   | 1000000 jobs at most
v1/pools/p/jobs       | {'job': '\\ud800'}              | 400 | invalid   | half a surrogate pair
            v1/pools/p/jobs?wait  | {}                              | 400 | invalid   | parameter 'wait' is not known
v1/jobs               | {'jobs': [{'pool': 'p'}, {}]}   | 400 | invalid   | 'jobs[1].pool' is missing
v1/pools/p/jobs       | {'after': ['nothing']}          | 404 | not_found | unknown_job
v1/pools/p/jobs       | {'job': 's.1'}                  | 409 | refused   | differs in
v1/pools/p/jobs       | {'rerun_of': {'attempt': 1, 'outcome': 'failed'}} | 403 | denied | only an administrator
v1/pools/p/cancel     | {}                              | 400 | invalid   | one of ids, owner and all
v1/pools/p/cancel     | {'all': true}                   | 403 | denied    | only their own
v1/pools/p/cancel     | {'ids': ['nothing']}            | 404 | not_found | job nothing
v1/nothing            | {}                              | 404 | not_found | not found
v1/pools              | {}                              | 405 | invalid   | Not Allowed
""")
    void aFaultyRequestGetsItsCodeAndItsCause(String path, String body, int status, String code, String words) {
        HttpResponse<String> answer = api.web().post(path, body, Web.bearer(tokens.get(4)));

        assertThat(Web.parse(answer.body()).get("error").asText()).contains(words);
        assertThat(answer.statusCode() + " "
                        + Web.parse(answer.body()).get("code").asText())
                .isEqualTo(status + " " + code);
    }

    @Test
    void nothingThatAnotherSitesPageCanSendChangesAnything() {
        String token = tokens.get(4);
        String remembered = "Basic " + Base64.getEncoder().encodeToString(("me:" + token).getBytes(UTF_8));
        Function<List<String>, Integer> signIn = headers ->
                api.web().post("v1/sign-in", "", headers.toArray(String[]::new)).statusCode();

        assertThat(api.web()
                        .json("v1/user", "Authorization", remembered)
                        .get("user")
                        .asText())
                .isEqualTo("ada");
        assertThat(Stream.of(
                                List.of("Authorization", remembered),
                                List.of("Cookie", "token=" + token),
                                List.of("Authorization", "Bearer " + token, "Origin", "https://elsewhere.example"),
                                List.of("Authorization", "Bearer " + token, "Sec-Fetch-Site", "same-site"),
                                List.of("Authorization", "Bearer " + token, "Sec-Fetch-Site", "same-origin"))
                        .map(signIn))
                .containsExactly(401, 401, 403, 403, 200);
        assertThat(api.web()
                        .send("OPTIONS", "v1/sign-in", "", "Origin", "https://elsewhere.example")
                        .headers()
                        .map())
                .doesNotContainKey("access-control-allow-origin");
    }
}
