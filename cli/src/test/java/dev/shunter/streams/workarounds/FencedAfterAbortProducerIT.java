package dev.shunter.streams.workarounds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.TaskCorruptedException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Forces the race in which Kafka Streams aborts a transaction, and keeps a task that had written in it. */
@Tag("extended")
class FencedAfterAbortProducerIT extends StreamsTest {
    private static final Map<String, Object> PATIENT = Map.of("transaction.timeout.ms", 60_000);

    /** Once this fails, Kafka has mended the fault and {@link FencedAfterAbortProducer} can go. */
    @Test
    void theUsualClientsLoseARecord() {
        assertThat(race(USUAL_CLIENTS)).doesNotContain("victim");
    }

    @Test
    void oursCommitItOnce() {
        assertThat(race(new RouterClients())).containsOnlyOnce("victim");
    }

    private List<String> race(KafkaClientSupplier clients) {
        createTopics(4);
        Set<String> seen = ConcurrentHashMap.newKeySet();
        CompletableFuture<Void> unblocked = new CompletableFuture<>();
        Topology topology = topology((context, value) -> {
            boolean firstTime = seen.add(value);
            if (firstTime && value.equals("block")) {
                unblocked.join();
            } else if (firstTime && value.equals("corrupt")) {
                throw new TaskCorruptedException(Set.of(context.taskId()));
            }
        });
        KafkaStreams a = start("a", topology, clients, PATIENT);
        KafkaStreams b = start("b", topology, clients, PATIENT);
        await().until(() -> partitionsOf(a).size() == 2 && partitionsOf(b).size() == 2);
        List<Integer> own = partitionsOf(a);
        try {
            // While b is blocked, the rebalance that c asks for cannot end. A member sends no heartbeats as it waits
            // for that.
            send(partitionsOf(b).get(0), "block");
            await().until(() -> seen.contains("block"));
            start("c", topology, clients, PATIENT);
            await().until(() -> secondsSinceHeartbeat(a) >= 2);

            send(own.get(0), "victim");
            await().until(() -> seen.contains("victim"));
            send(own.get(1), "corrupt");
            await().until(() -> seen.contains("corrupt"));
            await().until(() -> metric(a, "txn-abort-time-ns-total") > 0 || metric(a, "task-closed-total") > 0);
        } finally {
            unblocked.complete(null);
        }
        send(own.get(0), "after");
        return committedUpTo("after");
    }

    private static List<Integer> partitionsOf(KafkaStreams streams) {
        return streams.state() != KafkaStreams.State.RUNNING
                ? List.of()
                : streams.metadataForLocalThreads().stream()
                        .flatMap(thread -> thread.activeTasks().stream())
                        .map(task -> task.taskId().partition())
                        .toList();
    }

    private static double secondsSinceHeartbeat(KafkaStreams streams) {
        return metric(streams, "last-heartbeat-seconds-ago");
    }

    private static double metric(KafkaStreams streams, String name) {
        return streams.metrics().values().stream()
                .filter(metric -> metric.metricName().name().equals(name))
                .mapToDouble(metric -> ((Number) metric.metricValue()).doubleValue())
                .max()
                .orElse(0);
    }
}
