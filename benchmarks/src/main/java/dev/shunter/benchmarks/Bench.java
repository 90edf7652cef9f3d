package dev.shunter.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterProbe;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.PassThrough;
import dev.shunter.streams.Router;
import dev.shunter.streams.RouterSettings;
import dev.shunter.streams.TopicSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.jspecify.annotations.Nullable;

/** A broker, the topologies and processes under test, and raw clients that cost as little as they can. */
final class Bench implements AutoCloseable {
    final Path directory;
    final KafkaProducer<byte[], byte[]> producer;

    private final EmbeddedBroker broker;
    private final Deque<Runnable> closers = new ArrayDeque<>();
    private int prefixes;

    Bench() throws IOException {
        this(Map.of());
    }

    Bench(Map<String, String> brokerSettings) throws IOException {
        directory = Files.createTempDirectory("shunter-bench-");
        broker = EmbeddedBroker.start(
                directory.resolve("kafka"), 0, Uuid.randomUuid().toString(), brokerSettings);
        producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", broker.bootstrapServers(), "linger.ms", 1, "batch.size", 128 * 1024),
                new ByteArraySerializer(),
                new ByteArraySerializer());
    }

    Cluster newCluster() {
        Cluster cluster =
                new Cluster(broker.bootstrapServers(), "bench" + prefixes++, KafkaSettings.load(null, System.getenv()));
        closers.push(cluster::close);
        return cluster;
    }

    /** A new cluster, with a router in this process. */
    Cluster router(int threads, Duration commitInterval) {
        Cluster cluster = newCluster();
        Router router = Router.start(cluster, settings(threads, commitInterval));
        closers.push(router::close);
        await(router::isReady);
        return cluster;
    }

    /** A new cluster whose inputs a {@link PassThrough} takes. */
    Cluster passThrough(Map<Topic, Integer> sizes, Duration commitInterval) {
        Cluster cluster = newCluster();
        KafkaStreams streams = PassThrough.of(cluster, settings(1, commitInterval), sizes);
        closers.push(streams::close);
        streams.start();
        await(() -> streams.state() == KafkaStreams.State.RUNNING);
        return cluster;
    }

    /** A {@code serve} process, once it is ready. Without a cluster it runs its own broker. */
    Process serve(@Nullable Cluster cluster, String javaOptions, String flags) throws IOException {
        return serve(Path.of(System.getProperty("shunter.root")), cluster, javaOptions, flags);
    }

    /** The same, of the build in this tree. */
    Process serve(Path root, @Nullable Cluster cluster, String javaOptions, String flags) throws IOException {
        Path home = Files.createTempDirectory(directory, "serve");
        String where = cluster == null ? "" : flags(cluster);
        Process process = shunter(root, javaOptions, ("serve --http-port 0 " + flags + where).strip())
                .directory(home.toFile())
                .start();
        closers.push(() -> process.destroyForcibly().onExit().join());
        List<String> said = new ArrayList<>();
        if (process.errorReader(UTF_8).lines().noneMatch(line -> said.add(line) && line.contains("ready"))) {
            throw new IllegalStateException("serve said: " + said);
        }
        return process;
    }

    static String flags(Cluster cluster) {
        return " --bootstrap-server " + cluster.bootstrapServers() + " --topic-prefix " + cluster.prefix();
    }

    /** A command that ends with this. Its standard error can be read only if it is a monitor, which says where it listens. */
    Process start(String javaOptions, String line, String... more) throws IOException {
        Process process = shunter(javaOptions, line, more)
                .redirectError(
                        line.startsWith("monitor") ? ProcessBuilder.Redirect.PIPE : ProcessBuilder.Redirect.DISCARD)
                .start();
        closers.push(() -> process.destroyForcibly().onExit().join());
        return process;
    }

    /** The seconds that a command takes, which must succeed. */
    static double time(String javaOptions, String line) {
        return time(shunter(javaOptions, line));
    }

    static double time(ProcessBuilder command) {
        long start = System.nanoTime();
        try {
            Process process = command.start();
            String said = new String(process.getErrorStream().readAllBytes(), UTF_8);
            if (process.waitFor() != 0) {
                throw new IllegalStateException(command.command() + " said: " + said);
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
        return Benchmarks.secondsSince(start);
    }

    static ProcessBuilder shunter(String javaOptions, String line, String... more) {
        return shunter(Path.of(System.getProperty("shunter.root")), javaOptions, line, more);
    }

    static ProcessBuilder shunter(Path root, String javaOptions, String line, String... more) {
        List<String> command = new ArrayList<>(
                List.of(root.resolve("cli/src/main/dist/bin/shunter").toString()));
        command.addAll(List.of(line.split(" +")));
        command.addAll(List.of(more));
        ProcessBuilder builder = new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD);
        builder.environment()
                .putAll(Map.of(
                        "SHUNTER_JAR",
                        root.resolve("cli/target/shunter.jar").toString(),
                        "SHUNTER_JAVA_OPTS",
                        javaOptions));
        return builder;
    }

    /** Reads these topics' committed records from now on. */
    KafkaConsumer<byte[], byte[]> consumer(Cluster cluster, List<Topic> topics) {
        KafkaConsumer<byte[], byte[]> consumer = new KafkaConsumer<>(
                Map.of(
                        "bootstrap.servers",
                        cluster.bootstrapServers(),
                        "isolation.level",
                        "read_committed",
                        "max.poll.records",
                        5000),
                new ByteArrayDeserializer(),
                new ByteArrayDeserializer());
        List<TopicPartition> partitions = topics.stream()
                .flatMap(topic -> IntStream.range(0, cluster.probe().partitions())
                        .mapToObj(i -> new TopicPartition(cluster.name(topic), i)))
                .toList();
        consumer.assign(partitions);
        consumer.seekToEnd(partitions);
        partitions.forEach(consumer::position);
        return consumer;
    }

    static ProducerRecord<byte[], byte[]> record(Cluster cluster, SpecificRecordBase message) {
        return new ProducerRecord<>(
                cluster.name(Topic.of(message)),
                requireNonNull(Records.pool(message)).getBytes(UTF_8),
                Codec.AVRO.encode(message));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A lost record shows as a run that never ends.
    void send(ProducerRecord<byte[], byte[]> record) {
        producer.send(record);
    }

    static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void await(BooleanSupplier condition) {
        if (IntStream.range(0, 20).noneMatch(round -> ClusterProbe.poll(condition))) {
            throw new IllegalStateException("waited two minutes in vain");
        }
    }

    private RouterSettings settings(int threads, Duration commitInterval) {
        return new RouterSettings(
                directory.resolve("state"),
                Codec.AVRO,
                TopicSettings.DEFAULT,
                threads,
                commitInterval,
                RouterSettings.DEFAULT_DUPLICATE_WINDOW);
    }

    @Override
    public void close() throws IOException {
        producer.close();
        closers.forEach(Runnable::run);
        broker.close();
        FileUtils.deleteDirectory(directory.toFile());
    }
}
