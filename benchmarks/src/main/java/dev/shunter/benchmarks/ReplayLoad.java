package dev.shunter.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.records.JobRecords;
import dev.shunter.records.PoolRecords;
import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Replay pools of 64 machines, fed from records that are encoded before the clock starts. */
final class ReplayLoad {
    /** The CPU time is the whole process's, for each job. */
    record Round(double jobsPerSecond, double cpuMicros) {}

    private static final double LOAD = 0.9;

    /** The mean size of each topic's records in the last run. */
    final Map<Topic, Integer> sizes = new EnumMap<>(Topic.class);

    private final Bench bench;
    private final Cluster router;
    private final Map<String, SteadyPool> pools = new LinkedHashMap<>();

    /** At 90% load, or with this many jobs waiting in each pool. */
    ReplayLoad(Bench bench, Cluster router, Policy policy, int count, int waiting) {
        this.bench = bench;
        this.router = router;
        SteadyPool pilot = new SteadyPool(policy, 4, 64, LOAD, 0).settle();
        for (int i = 0; i < count; i++) {
            String name = policy.label() + "-" + count + "-" + i;
            SteadyPool steady = new SteadyPool(policy, 4, 64, waiting == 0 ? LOAD : 0, i);
            steady.paceLike(pilot);
            pools.put(name, steady);
            bench.send(Bench.record(
                    router,
                    PoolRecords.open(
                            name, PoolSettings.replay(policy, ReleaseFactor.TWO_THIRDS), steady.machines, null)));
        }
        if (waiting > 0) {
            time(router, records(waiting * count, SteadyPool::fill));
        }
    }

    /** The pools' next jobs. */
    List<ProducerRecord<byte[], byte[]>> next(int jobs) {
        return records(jobs, SteadyPool::next);
    }

    private List<ProducerRecord<byte[], byte[]>> records(int jobs, Function<SteadyPool, Job> source) {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        while (records.size() < jobs) {
            pools.forEach((name, steady) ->
                    records.add(Bench.record(router, JobRecords.toReplay(name, source.apply(steady)))));
        }
        return records;
    }

    /** From the first send until the assignments, and a marker behind each pool's jobs, have been read back. */
    Round time(Cluster target, List<ProducerRecord<byte[], byte[]>> records) {
        String arrivals = target.name(Topic.ARRIVALS);
        Map<String, IntSummaryStatistics> seen = new HashMap<>();
        Topic.EVENTS.forEach(topic -> seen.put(target.name(topic), new IntSummaryStatistics()));
        Function<Topic, IntSummaryStatistics> on = topic -> requireNonNull(seen.get(target.name(topic)));
        try (KafkaConsumer<byte[], byte[]> consumer = bench.consumer(target, Topic.EVENTS)) {
            Duration cpu = Benchmarks.cpuTime(ProcessHandle.current());
            long start = System.nanoTime();
            CompletableFuture<Void> sending = CompletableFuture.runAsync(() -> {
                records.forEach(record -> bench.send(new ProducerRecord<>(arrivals, record.key(), record.value())));
                pools.keySet()
                        .forEach(name -> bench.send(new ProducerRecord<>(arrivals, name.getBytes(UTF_8), new byte[0])));
            });
            while (on.apply(Topic.REJECTIONS).getCount() < pools.size()
                    || on.apply(Topic.ASSIGNMENTS).getCount() < records.size()) {
                consumer.poll(Duration.ofMillis(100))
                        .forEach(record ->
                                requireNonNull(seen.get(record.topic())).accept(record.serializedValueSize()));
                Benchmarks.checkProgress(start);
            }
            Round round = new Round(
                    records.size() / Benchmarks.secondsSince(start),
                    Benchmarks.cpuTime(ProcessHandle.current()).minus(cpu).toNanos() / 1e3 / records.size());
            sending.join();
            if (on.apply(Topic.REJECTIONS).getCount() > pools.size()) {
                throw new IllegalStateException("jobs were rejected");
            }
            for (Topic topic : List.of(Topic.ASSIGNMENTS, Topic.STARTS, Topic.COMPLETIONS)) {
                sizes.put(topic, (int) Math.round(on.apply(topic).getAverage()));
            }
            return round;
        }
    }
}
