package dev.shunter.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.api.http.HttpShunterClient;
import dev.shunter.client.Conversation;
import dev.shunter.client.JobHistory;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** One submit by curl, in turns with one by a Kafka client that is already connected, which is the router's own latency. */
final class CurlLatency implements Conversation.Listener {
    private static final int WARM_UP = 150;
    private static final int ROUNDS = 60;
    private static final String PATH = "/v1/pools/p/jobs";

    /** So that each request finds the router idle, with the last job over. */
    private static final long GAP_MILLIS = 60;

    private final Map<String, List<Double>> seconds = new TreeMap<>();
    private boolean answered;

    private CurlLatency() {}

    static void report(Path access, Path socket) throws IOException, InterruptedException {
        Map<String, String> user = KafkaSettings.load(access.resolve("users/ada.properties"), Map.of())
                .all();
        KafkaSettings role = KafkaSettings.load(access.resolve("submitter.properties"), Map.of());
        CurlLatency times = new CurlLatency();
        try (Cluster cluster =
                        new Cluster(requireNonNull(role.all().get("bootstrap.servers")), Topic.DEFAULT_PREFIX, role);
                Conversation router = new Conversation(cluster, "p")) {
            for (int round = 0; round < WARM_UP + ROUNDS; round++) {
                times.direct(router);
                times.curl("the socket", "--unix-socket", socket.toString(), "http://localhost" + PATH);
                times.curl(
                        "TLS",
                        "--cacert",
                        access.resolve("authority.pem").toString(),
                        "-H",
                        "Authorization: Bearer " + user.get(HttpShunterClient.TOKEN),
                        user.get(HttpShunterClient.URL) + PATH);
            }
        }
        times.seconds.forEach((name, all) ->
                Benchmarks.print("%-36s %.1f ms", name, 1000 * Benchmarks.median(all.subList(WARM_UP, all.size()))));
    }

    private void direct(Conversation router) throws InterruptedException {
        // The others' events are read first, so that a fetch is waiting when the answer comes.
        Thread.sleep(GAP_MILLIS);
        router.listen(this);
        router.listen(this);
        answered = false;
        long start = System.nanoTime();
        router.send(JobRequest.newBuilder().setPool("p").build());
        router.awaitAnswers(this, () -> answered);
        note("the router by itself", Benchmarks.secondsSince(start));
    }

    private void curl(String way, String... options) throws IOException, InterruptedException {
        Thread.sleep(GAP_MILLIS);
        List<String> command =
                new ArrayList<>(List.of("curl", "-sSf", "-o", "/dev/null", "-w", "%{time_total}", "--json", "{}"));
        command.addAll(List.of(options));
        long start = System.nanoTime();
        Process curl = new ProcessBuilder(command).redirectErrorStream(true).start();
        String said = new String(curl.getInputStream().readAllBytes(), UTF_8);
        if (curl.waitFor() != 0) {
            throw new IllegalStateException(said);
        }
        note("curl by " + way + ", as a process", Benchmarks.secondsSince(start));
        note("curl by " + way, Double.parseDouble(said));
    }

    private void note(String name, double time) {
        seconds.computeIfAbsent(name, unused -> new ArrayList<>()).add(time);
    }

    @Override
    public boolean on(Received event) {
        answered |= JobHistory.isArrival(event);
        return answered;
    }

    @Override
    public void rejected(SpecificRecordBase request, Rejection rejection, @Nullable SpecificRecordBase details) {
        throw new IllegalStateException(rejection.getMessage());
    }
}
