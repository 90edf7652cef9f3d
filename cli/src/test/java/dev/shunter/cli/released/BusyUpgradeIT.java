package dev.shunter.cli.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import dev.shunter.cli.testing.Build;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.EventLog;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.cli.testing.Web;
import dev.shunter.kafka.Cluster;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.CancelJobs;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.GiveBack;
import dev.shunter.schemas.Hold;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The last release's {@code serve} is killed with every kind of work under way, and this release takes its directory over. */
@Tag("released")
class BusyUpgradeIT extends LiveTest {

    private static final int LARGE = 30_000;

    private static final List<String> ROUTES = List.of(
            "v1/pools/kept",
            "v1/pools/kept/estimates",
            "v1/jobs?pool=kept",
            "v1/jobs/typed?pool=kept",
            "v1/jobs/stopped?pool=kept",
            "v1/jobs/none");

    private static final List<String> COMMANDS = List.of(
            "jobs --pool kept --json",
            "estimates --pool kept --json",
            "status --pool kept --job typed --json",
            "status --pool kept --job stopped --json",
            "history --pool kept");

    /** What changes by the moment, or at each takeover. */
    private static final Pattern MOMENTS = Pattern.compile(
            "\"(age|time|now|updated_at|at|busy_time|utilisation|expected_start|expected_end|listed_from)\":[^,}]+");

    @ParameterizedTest
    @MethodSource(Release.LATEST)
    void allOfItGoesOnAndTheApiAndTheCommandsSayTheSame(Release release) {
        Build released = release.build();
        int port = freePort();
        String serve = "serve --http-port 0 --partitions 1 --kafka-port " + port;
        cluster = new Cluster("localhost:" + port, Topic.DEFAULT_PREFIX);
        Child old = shunter(released, serve).says("ready");

        // Kept variables, and a run that was stopped.
        Child worker = client(released, "worker --pool kept --class cpu --slots 1 --name w")
                .says("Joined");
        environment.put("V", "kept");
        client(released, "submit --pool kept --id typed --memory 100M --wait", "sh", "-c", "echo $V >>typed")
                .exits(0);
        environment.remove("V");
        client(released, "submit --pool kept --id stopped --resumable", "./job.sh", "hold", "go")
                .exits(0);
        await().until(() -> runs().size() == 1);
        worker.signal("TERM").exits(0);
        await().until(() ->
                client(released, "jobs --pool kept --state held").exits(0).out().contains("stopped"));
        Map<String, String> before = answers(released, Web.of(old));

        // Handed jobs, and a cancel that waits for them. No process plays this worker.
        send(new OpenPool("p", null, null, null, List.of(), 600_000_000L, null));
        log = new EventLog(cluster, "p");
        log.awaitOne(PoolChange.class, any -> true);
        // In JSON, since the released router knows only its own schema of this record.
        try (KafkaProducer<byte[], byte[]> producer = TestKafka.rawProducer(cluster)) {
            String join = "{'type':'join','worker':'w','machine_class':'cpu','machines':['m'],'abilities':['ahead']}";
            cluster.await(producer.send(new ProducerRecord<>(
                    cluster.name(Topic.REPORTS),
                    "p".getBytes(UTF_8),
                    join.replace('\'', '"').getBytes(UTF_8))));
        }
        log.awaitOne(MachineChange.class, any -> true);
        client(released, "submit --pool big --id large --array 1-" + LARGE).exits(0);
        send(brief("a"), brief("b"), brief("c"), new CancelJob("p", "c"));
        log.awaitOne(Start.class, any -> true);

        // A large cancel, and an input that waits behind it.
        try (EventLog big = new EventLog(cluster, "big")) {
            send(
                    new CancelJobs("big", null),
                    SubmitJob.newBuilder(job("behind")).setPool("big").build());
            big.awaitCount(1, Completion.class, any -> true);
            old.close();
            assertThat(big.of(Completion.class)).hasSizeLessThan(LARGE);

            Child upgraded = shunter(serve + " --no-auth").says("ready");
            assertThat(big.awaitCount(LARGE, Completion.class, any -> true))
                    .extracting(Completion::getJob)
                    .hasSize(LARGE)
                    .doesNotHaveDuplicates();
            big.awaitOne(Hold.class, hold -> hold.getJob().equals("behind"));
            assertThat(answers(Build.CURRENT, Web.of(upgraded))).isEqualTo(before);
        }

        send(finished("a"), new GiveBack("p", "w", List.of("c")), finished("b"));
        assertThat(log.awaitCount(3, Completion.class, any -> true))
                .map(end -> end.getJob() + " " + end.getOutcome())
                .containsExactlyInAnyOrder("a SUCCEEDED", "b SUCCEEDED", "c CANCELLED");
        write("go", "");
        client("worker --pool kept --class cpu --slots 1 --name w");
        client("rerun --pool kept --wait typed").exits(0);
        client("wait --pool kept stopped").exits(0);
        assertThat(read("typed")).isEqualTo("kept\nkept\n");
        assertThat(runs()).containsExactly("stopped 1 w-1", "stopped 2 w-1");
    }

    private Map<String, String> answers(Build build, Web api) {
        Map<String, String> answers = new TreeMap<>();
        ROUTES.forEach(route -> answers.put(route, withSortedKeys(api.get(route).body())));
        COMMANDS.forEach(
                command -> answers.put(command, client(build, command).exits(0).out()));
        // The sentences that describe an event, a wait or an error are for people. A history has gained a last column,
        // and a pool some keys.
        answers.replaceAll((question, answer) -> MOMENTS.matcher(answer)
                .replaceAll("")
                .replaceAll("\"(why|error|description)\":\"[^\"]*\"", "")
                .replaceAll("\"(lost|pauses)\":\\[],|\"cap_gpus\":null,\"gpus\":0,|\"rules\":\\{[^}]*},", "")
                .replaceAll("(?m)(?<=ran_on),measured$|(?<=,cpu),actual:cpu$", ""));
        assertThat(answers.get("v1/jobs?pool=kept")).contains("typed", "stopped");
        return answers;
    }

    /** An object's keys have no order. The manual lets answers gain keys, as a job has its reason and a list its notes. */
    private static String withSortedKeys(String json) {
        ObjectMapper mapper = new ObjectMapper().enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);
        try {
            return mapper.writeValueAsString(
                    mapper.readValue(json.replaceAll("\"reason\":[^,]*,(?=\"spec\")|,\"notes\":\\[]", ""), Map.class));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static SubmitJob brief(String id) {
        return SubmitJob.newBuilder(job(id)).setTime(Map.of("cpu", 50_000L)).build();
    }

    private static Finished finished(String job) {
        return new Finished("p", "w", job, 1, Outcome.SUCCEEDED, 0, "");
    }
}
