package dev.shunter.cli.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.cli.testing.Child;
import dev.shunter.cli.testing.LiveTest;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Publisher;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("extended")
class ThreeBrokersIT extends LiveTest {
    @Test
    void theClusterLosesThePoolsLeaderAndCarriesOn() {
        int[] ports = freePorts(6);
        String id = Uuid.randomUuid().toString();
        String voters = IntStream.range(0, 3)
                .mapToObj(node -> node + "@127.0.0.1:" + ports[3 + node])
                .collect(Collectors.joining(","));
        // None starts until a quorum has.
        List<EmbeddedBroker> brokers = IntStream.range(0, 3)
                .mapToObj(node -> CompletableFuture.supplyAsync(
                        () -> EmbeddedBroker.start(
                                directory.resolve("kafka" + node),
                                ports[node],
                                id,
                                Map.of(
                                        "node.id",
                                        "" + node,
                                        "controller.quorum.voters",
                                        voters,
                                        "listeners",
                                        "PLAINTEXT://127.0.0.1:" + ports[node] + ",CONTROLLER://127.0.0.1:"
                                                + ports[3 + node],
                                        "offsets.topic.replication.factor",
                                        "3",
                                        "transaction.state.log.replication.factor",
                                        "3",
                                        "transaction.state.log.min.isr",
                                        "2")),
                        task -> new Thread(task).start()))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .collect(Collectors.toCollection(ArrayList::new));
        try {
            cluster = new Cluster(
                    brokers.stream().map(EmbeddedBroker::bootstrapServers).collect(Collectors.joining(",")), "shunter");
            await().until(() ->
                    cluster.await(cluster.admin().describeCluster().nodes()).size() == 3);
            Child router = serve("--partitions 2");
            Child worker = worker("--class cpu --slots 3");
            String arrivals = cluster.name(Topic.ARRIVALS);
            TopicPartitionInfo partition = cluster.await(
                            cluster.admin().describeTopics(List.of(arrivals)).allTopicNames())
                    .get(arrivals)
                    .partitions()
                    .get(Cluster.partitionOf("p", 2));
            assertThat(partition.replicas()).hasSize(3);

            try (Publisher publisher = new Publisher(cluster)) {
                publisher.send(job("across", "hold", "go"));
                IntStream.range(0, 300).forEach(i -> publisher.send(job("before" + i)));
                log.awaitCount(20, Completion.class, any -> true);
                // Controlled shutdown is off, so it hands nothing over.
                brokers.remove(partition.leader().id()).close();
                IntStream.range(0, 50).forEach(i -> publisher.send(job("after" + i)));
                write("go", "");
                assertThat(log.awaitCount(351, Completion.class, any -> true))
                        .hasSize(351)
                        .allMatch(end -> end.getOutcome() == Outcome.SUCCEEDED);
            }
            assertThat(runs()).hasSize(351);
            log.assertNoGapOrRepeat();
            List.of(worker, router).forEach(child -> child.signal("TERM").exits(0));
        } finally {
            brokers.forEach(EmbeddedBroker::close);
        }
    }
}
