package dev.shunter.benchmarks;

import dev.shunter.client.Conversation;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Received;
import dev.shunter.scheduler.Policy;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.OpenPool;
import dev.shunter.schemas.Outcome;
import dev.shunter.schemas.PoolChange;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.SubmitJob;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.jspecify.annotations.Nullable;

/** A live pool's worker whose jobs take no time, so that only the router is measured. */
final class InstantWorker implements AutoCloseable {
    private final Bench bench;
    private final Cluster cluster;
    private final KafkaConsumer<byte[], byte[]> consumer;

    InstantWorker(Bench bench, Cluster cluster) {
        this.bench = bench;
        this.cluster = cluster;
        this.consumer = bench.consumer(cluster, List.of(Topic.STARTS));
    }

    /** Opens the pool with a lease so long that it needs no heartbeat. */
    void join(String pool, Policy policy, int machines) {
        try (Conversation conversation = new Conversation(cluster, pool)) {
            conversation.send(new OpenPool(pool, null, policy.label(), null, List.of(), 86_400_000_000L, null));
            Bench.await(() -> conversation.listen(new Conversation.Listener() {
                @Override
                public boolean on(Received event) {
                    return event.record() instanceof PoolChange;
                }

                @Override
                public void rejected(
                        SpecificRecordBase request, Rejection rejection, @Nullable SpecificRecordBase details) {
                    throw new IllegalStateException(rejection.getMessage());
                }
            }));
        }
        bench.send(Bench.record(
                cluster,
                new Join(
                        pool,
                        "w",
                        "c",
                        IntStream.range(0, machines).mapToObj(i -> "m" + i).toList(),
                        false)));
    }

    void submit(String pool, String id) {
        bench.send(Bench.record(cluster, job(pool, id)));
    }

    /** Its estimate is about the time of a report's round trip at 1,000 jobs a second. */
    static SubmitJob job(String pool, String id) {
        return new SubmitJob(pool, id, null, 1_000_000L, Map.of("c", 50_000L), Map.of(), 0.0, List.of(), 0, null);
    }

    /** Reports success for each start that has come, after showing it to the caller. */
    void work(Consumer<Start> observer) {
        List<Start> starts = new ArrayList<>();
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(50))) {
            if (Codec.decode(Topic.STARTS, record.value()) instanceof Start start) {
                observer.accept(start);
                starts.add(start);
            }
        }
        starts.forEach(start -> bench.send(Bench.record(
                cluster,
                new Finished(start.getPool(), "w", start.getJob(), start.getAttempt(), Outcome.SUCCEEDED, 0, ""))));
    }

    @Override
    public void close() {
        consumer.close();
    }
}
