package dev.shunter.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.kafka.Cluster;
import dev.shunter.launch.Proofs;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.RunDetails;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.hosting.InputTopics;
import dev.shunter.streams.store.RouterStores;
import dev.shunter.streams.topics.TopicLayout;
import dev.shunter.streams.workarounds.PreCommitHook;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.test.TestRecord;

/** The topology on one partition, with a clock that the test moves. */
public final class RouterDriver implements AutoCloseable {
    public static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    public static final Duration WINDOW = Duration.ofMinutes(5);

    private static final byte[] CRASH = "crash".getBytes(UTF_8);
    private final InputTopics untouched = new InputTopics() {
        @Override
        public Uuid idOf(Topic topic) {
            return jobsTopicId;
        }

        @Override
        public InputTopics.State describe(Topic topic, int partition) {
            return new InputTopics.State(new Uuid(1, 2), 0, Long.MAX_VALUE, new InputTopics.Place(0, -1));
        }

        @Override
        public long firstAfterLastOutput(Topic topic, int partition) {
            return 0;
        }

        @Override
        public void seek(Topic topic, int partition, InputTopics.Place place) {}
    };

    /** Starts the router's processor afresh from its stores when it is told to. */
    private static final class Crashing extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
        private final RouterTopology.Parts parts;
        private RouterProcessor router;

        Crashing(RouterTopology.Parts parts) {
            this.parts = parts;
        }

        @Override
        public void init(ProcessorContext<byte[], byte[]> context) {
            super.init(context);
            router = new RouterProcessor(parts);
            router.init(context);
        }

        @Override
        public void process(org.apache.kafka.streams.processor.api.Record<byte[], byte[]> record) {
            if (Arrays.equals(record.value(), CRASH)) {
                router.close();
                init(context());
            } else {
                router.process(record);
            }
        }

        @Override
        public void close() {
            router.close();
        }
    }

    public static final Proofs PROOFS = Proofs.of(Map.of(Proofs.KEY, "k".repeat(32)));

    Uuid jobsTopicId = new Uuid(3, 4);
    private final TopologyTestDriver driver;
    private final List<SpecificRecordBase> events = new ArrayList<>();

    public RouterDriver(Path state, int partitions) {
        this(state, partitions, Codec.AVRO, 16 << 20);
    }

    RouterDriver(Path state, int partitions, Codec wire, int largestRecord) {

        RouterSettings settings =
                new RouterSettings(state, wire, TopicSettings.DEFAULT, 1, Duration.ofMillis(10), WINDOW);
        RouterTopology.Parts parts = new RouterTopology.Parts(
                "t",
                new TopicLayout(
                        partitions,
                        Stream.of(Topic.values()).collect(Collectors.toMap(topic -> topic, topic -> largestRecord))),
                settings,
                null,
                PROOFS,
                untouched,
                new PreCommitHook());
        driver = new TopologyTestDriver(
                RouterTopology.build(parts, () -> new Crashing(parts)),
                StreamsSettings.of(new Cluster("unused:1", "t"), settings),
                START);
    }

    public void send(SpecificRecordBase... records) {
        for (SpecificRecordBase record : records) {
            send(Topic.of(record), Records.pool(record), Codec.AVRO.encode(record));
        }
    }

    void send(Topic topic, String key, byte[] value) {
        driver.createInputTopic(topic.named("t"), new StringSerializer(), new ByteArraySerializer())
                .pipeInput(key, value);
    }

    void finish(Finished report, long runTime) {
        TestRecord<String, byte[]> record = new TestRecord<>(report.getPool(), Codec.AVRO.encode(report));
        record.headers().add(Codec.DETAILS_HEADER, Codec.AVRO.encode(new RunDetails(runTime, null, null, 0L)));
        driver.createInputTopic(Topic.REPORTS.named("t"), new StringSerializer(), new ByteArraySerializer())
                .pipeInput(record);
    }

    /** Both are JSON. The details go in their header, unless they are null. */
    void report(String json, String details) {
        TestRecord<String, byte[]> record = new TestRecord<>(null, json.getBytes(UTF_8));
        if (details != null) {
            record.headers().add(Codec.DETAILS_HEADER, details.getBytes(UTF_8));
        }
        driver.createInputTopic(Topic.REPORTS.named("t"), new StringSerializer(), new ByteArraySerializer())
                .pipeInput(record);
    }

    public void json(Topic topic, String json) {
        send(topic, null, json.replace('\'', '"').getBytes(UTF_8));
    }

    void pass(Duration time) {
        for (long millis = 0; millis < time.toMillis(); millis += 100) {
            driver.advanceWallClockTime(Duration.ofMillis(100));
        }
    }

    /** Time passes while the router does not run. */
    public void jump(Duration time) {
        driver.advanceWallClockTime(time);
    }

    /** All that the router holds in memory is lost. */
    void crash() {
        send(Topic.ARRIVALS, null, CRASH);
    }

    /** All events so far, in sequence order. */
    List<SpecificRecordBase> events() {
        Topic.EVENTS.forEach(topic -> events.addAll(read(topic)));
        events.sort(Comparator.comparingLong(Records::sequence));
        return events;
    }

    <T> List<T> events(Class<T> type) {
        return events().stream().filter(type::isInstance).map(type::cast).toList();
    }

    List<SpecificRecordBase> read(Topic topic) {
        return driver
                .createOutputTopic(topic.named("t"), new StringDeserializer(), new ByteArrayDeserializer())
                .readValuesToList()
                .stream()
                .map(value -> value == null ? null : Codec.decode(topic, value))
                .toList();
    }

    List<TestRecord<byte[], byte[]>> raw(Topic topic) {
        return driver.createOutputTopic(topic.named("t"), new ByteArrayDeserializer(), new ByteArrayDeserializer())
                .readRecordsToList();
    }

    /** Each record's key and value, in hexadecimal. */
    public List<String> changelog(String store) {
        return driver
                .createOutputTopic(
                        "t-" + store + "-changelog", new ByteArrayDeserializer(), new ByteArrayDeserializer())
                .readKeyValuesToList()
                .stream()
                .map(record -> HexFormat.of().formatHex(record.key) + "\t"
                        + HexFormat.of().formatHex(record.value))
                .toList();
    }

    /** The pools store's, likewise. */
    public List<String> entries() {
        List<String> lines = new ArrayList<>();
        try (KeyValueIterator<Bytes, byte[]> all = store().all()) {
            all.forEachRemaining(entry -> lines.add(HexFormat.of().formatHex(entry.key.get()) + "\t"
                    + HexFormat.of().formatHex(entry.value)));
        }
        return lines;
    }

    public KeyValueStore<Bytes, byte[]> store() {
        return driver.getKeyValueStore(RouterStores.POOLS);
    }

    @Override
    public void close() {
        driver.close();
    }
}
