package dev.shunter.cli.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.cli.LocalSocket;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.cli.testing.TestKafka;
import dev.shunter.cli.testing.Web;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The API with real processes: its users, the commands through it, and its crashes. */
@Tag("extended")
class ApiIT extends LiveTest {
    private static final String ADA = " --config shunter-data/access/users/ada.properties ";
    private static final String SUBMITTER = " --config shunter-data/access/submitter.properties ";

    @Test
    void usersComeAndGoAndTheCommandsPrintTheSameEveryWay() throws IOException {
        shunter("user add ada").exits(2).says("--api-port");
        environment.put(LocalSocket.VARIABLE, directory.resolve("api.sock").toString());
        int kafkaPort = freePort();
        shunter("serve --listen localhost --api-port 0 --http-port 0 --partitions 1 --kafka-port " + kafkaPort)
                .says("ready");
        shunter("worker --config shunter-data/access/worker.properties --pool p --class cpu --name w --", "./job.sh")
                .says("Joined");
        shunter("user add ada").exits(0);
        shunter("user add grace --admin").exits(0);
        shunter("user add ada").exits(2).says("already");
        shunter("user add ../x").exits(2).says("cannot be a user's name");
        assertThat(shunter("user list").exits(0).out()).containsPattern("ada +user\ngrace +administrator");
        String token = KafkaSettings.load(directory.resolve("shunter-data/access/users/ada.properties"), Map.of())
                .all()
                .get(HttpShunterClient.TOKEN);
        try (Stream<Path> files = Files.walk(directory.resolve("shunter-data"))) {
            assertThat(files.filter(file -> Files.isRegularFile(file)
                            && file.toFile().length() < 1 << 20
                            && Child.read(file).contains(token.substring(4))))
                    .map(file -> file.getFileName() + " "
                            + PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                    .containsExactly("ada.properties rw-------");
        }

        shunter("submit --pool p --id s --array 24-26 --wait" + ADA + "--", "task", "mended")
                .exits(1)
                .says("2 of 3 jobs succeeded");
        shunter("submit --pool p --owner grace" + ADA).exits(1).says("ada may submit only their own jobs");
        shunter("pool close p" + ADA).exits(1).says("only an administrator");
        shunter("worker --pool p --class cpu" + ADA + "--", "true").exits(2).says("gives no access to Kafka");
        shunter("status --bootstrap-server localhost:" + kafkaPort + ADA)
                .exits(1)
                .says("wants TLS");
        for (String line : List.of(
                "jobs --pool p s",
                "status",
                "status --pool p --job s.25 --json",
                "logs --pool p s.25",
                "wait --pool p s",
                "estimates --pool p --json",
                "watch --pool p --job s --no-follow",
                "cancel --pool p nothing",
                "logs --pool nowhere j",
                "submit --pool p --slots 0")) {
            assertThat(Stream.of(SUBMITTER, ADA, "").map(way -> shunter(line + way)).toList().stream()
                            .map(ApiIT::allOf)
                            .distinct())
                    .as(line)
                    .hasSize(1);
        }

        write("lines", "a\n");
        write("jobs.jsonl", "{\"pool\": \"p\", \"classes\": [\"none\"]}\n");
        environment.put("JAVA_TOOL_OPTIONS", "-Xlog:class+load:file=classes.txt");
        for (String line : List.of(
                "submit --pool p --id j --class none" + ADA,
                "jobs",
                "status --json",
                "cancel --pool p j",
                "rerun --pool p j" + ADA,
                "logs --pool p s.24",
                "submit --pool p --class none --each-line lines",
                "pool list")) {
            shunter(line).exits(0);
            assertThat(read("classes.txt"))
                    .as(line)
                    .contains("HttpShunterClient")
                    .doesNotContain("org.apache.kafka", "org.apache.avro");
        }
        environment.remove("JAVA_TOOL_OPTIONS");
        shunter("submit --file jobs.jsonl" + ADA).exits(0);
        assertThat(shunter("status --pool p --job j").exits(0).out())
                .containsSubsequence("cancelled by " + System.getProperty("user.name"), "rerun by ada");

        Files.copy(directory.resolve("shunter-data/access/users/ada.properties"), directory.resolve("kept.properties"));
        int secondPort = freePort();
        shunter("monitor --listen 127.0.0.1 --http-port 0 --api-port " + secondPort + SUBMITTER)
                .says("dashboard");
        write(
                "second.properties",
                read("kept.properties")
                        .replaceFirst(
                                "url=.*", "url=https://localhost:" + freePort() + ",https://127.0.0.1:" + secondPort));
        shunter("cancel --pool p j --config second.properties").exits(0);
        write("misnamed.properties", read("kept.properties").replace("localhost", "127.0.0.1"));
        shunter("jobs --config misnamed.properties").exits(1).says("certificate must be one that");
        write("partial.properties", read("kept.properties").replaceFirst(".*url=.*", ""));
        shunter("jobs --config partial.properties").exits(2).says("shunter.api.url");
        shunter("user remove ada").exits(0);
        shunter("jobs --config kept.properties").exits(1).says("may have been removed");
        shunter("jobs --config second.properties").exits(1).says("may have been removed");
    }

    /** A job's age is the one thing that moves. */
    private static String allOf(Child command) {
        await().until(() -> !command.isAlive());
        return command.status() + "\n" + command.out().replaceAll(" +[\\d.]+s(?= +[\\d.]+s )| +AGE", "")
                + command.err();
    }

    @Test
    void aKilledServeRunsNothingTwiceAndThoseWhoWaitMissNothing() throws IOException {
        cluster = TestKafka.newCluster();
        String flags = "--listen localhost --api-port " + freePort() + " --socket api.sock --partitions 1";
        // With so long an interval, the router takes a request well before it answers.
        environment.put("SHUNTER_KAFKA_COMMIT_INTERVAL_MS", "5000");
        Child first = serve(flags);
        environment.clear();
        shunter("user add ada --admin").exits(0);
        Child cutOff = shunter("submit --pool p --id s --array 1-3" + ADA);
        awaitArrival();
        first.close();
        cutOff.exits(1).says("safe to repeat with --id s");

        Child second = serve(flags);
        worker("--class cpu --slots 3");
        shunter("submit --pool p --id s --array 1-3 --wait" + ADA).exits(0).says("had been submitted before");
        Child watch = shunter("watch --pool p --kind completion --json" + ADA).says("watching");
        write("text", "before\n");
        Child submit = shunter("submit --pool p --id long --wait" + ADA + "--", "show", "text", "hold", "go")
                .says("long");
        Child logs = shunter("logs --pool p long -f" + ADA).says("before");

        // This answer is never read, though its job has run by the time of the crash.
        try (SocketChannel unread = post()) {
            await().until(() -> watch.jsonLines().size() == 1);
            second.close();
            unread.shutdownInput();
        }
        write("go", "");

        serve(flags);
        try (SocketChannel repeat = post()) {
            assertThat(new String(Channels.newInputStream(repeat).readAllBytes(), UTF_8))
                    .contains("\"accepted\":0,\"repeated\":1");
        }
        submit.exits(0).says("still waiting").says("| before");

        assertThat(logs.exits(0).out()).isEqualTo("before\n");
        watch.says("\"long\"").signal("INT").exits(0);
        assertThat(watch.jsonLines()).hasSize(2);
        // The script notes "long" again as it goes from showing to holding.
        assertThat(runs()).hasSize(6).filteredOn(run -> !run.startsWith("long")).hasSize(4);
    }

    private void awaitArrival() {
        TopicPartition arrivals = new TopicPartition(cluster.name(Topic.ARRIVALS), 0);
        await().pollInterval(Duration.ofMillis(5))
                .until(() -> cluster.await(cluster.admin()
                                        .listOffsets(Map.of(arrivals, OffsetSpec.latest()))
                                        .partitionResult(arrivals))
                                .offset()
                        > 0);
    }

    private SocketChannel post() throws IOException {
        SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(directory.resolve("api.sock")));
        socket.write(
                UTF_8.encode(
                        "POST /v1/pools/p/jobs HTTP/1.0\r\nHost: localhost\r\nIdempotency-Key: k\r\nContent-Length: 2\r\n\r\n{}"));
        return socket;
    }

    @Test
    void theKernelSaysWhoIsCallingAndWithoutListenOnlyTheUserOfServeGetsIn() throws Exception {
        assumeTrue(System.getProperty("user.name").equals("root"), "only root can be another account");
        Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
        Child plain = serve("--socket api.sock --partitions 1");
        assertThat(asNobody("/v1/pools")).endsWith("000");
        assertThat(Web.of(plain).post("v1/pools/p/jobs", "{}").statusCode()).isEqualTo(401);
        shunter("serve --socket api.sock --data-dir other").exits(2).says("another process listens there");
        plain.signal("TERM").exits(0);

        serve("--socket api.sock --listen localhost --api-port 0");
        client("pool open p").exits(0);
        assertThat(asNobody("/v1/pools/p/jobs", "--json", "{}")).endsWith("200");
        assertThat(asNobody("/v1/jobs")).contains("\"owner\":\"nobody\"");
        assertThat(asNobody("/v1/pools/p/close", "--json", "{}")).endsWith("403");
        assertThat(asNobody("/v1/user", "-H", "Host: elsewhere.example")).endsWith("403");

        shunter("user remove nobody").exits(0);
        assertThat(asNobody("/v1/pools/p/jobs", "--json", "{}"))
                .contains("nobody is not a user")
                .endsWith("403");
        assertThat(asNobody("/v1/jobs")).endsWith("403");
        shunter("user list").exits(0).says("removed");
        shunter("user remove root").exits(2).says("cannot be shut out");
        shunter("user add nobody").exits(0);
        assertThat(asNobody("/v1/jobs")).endsWith("200");
        shunter("user remove nobody").exits(0);
        assertThat(asNobody("/v1/jobs")).endsWith("403");
    }

    @Test
    void aCommandFindsItsOwnServeAndTakesToKafkaWhatIsTooLargeForIt() {
        takeUsualPort();
        shunter("serve --http-port 0 --partitions 1").says("ready");
        shunter("submit --pool p --id j").exits(0);
        shunter("cancel --pool p j").exits(0);
        shunter("status --pool p --job j").exits(0).says("cancelled by");

        assertThat(shunter("jobs --json" + " j".repeat(20_000))
                        .exits(0)
                        .says("goes to Kafka")
                        .jsonLines())
                .hasSize(1);
    }

    private String asNobody(String path, String... more) throws IOException {
        List<String> curl = Child.words(
                "setpriv --reuid nobody --regid nogroup --clear-groups curl -q -sS -w %{http_code} --unix-socket "
                        + directory.resolve("api.sock") + " http://localhost" + path,
                more);
        return new String(
                new ProcessBuilder(curl)
                        .redirectErrorStream(true)
                        .start()
                        .getInputStream()
                        .readAllBytes(),
                UTF_8);
    }
}
