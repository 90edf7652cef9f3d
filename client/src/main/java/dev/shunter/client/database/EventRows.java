package dev.shunter.client.database;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.Cursor;
import dev.shunter.kafka.Received;
import dev.shunter.kafka.TopicReader;
import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobChange;
import dev.shunter.schemas.NextJob;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WireException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Finds the events that name a job. */
public final class EventRows {
    /** Of one id. Anyone can have an id refused over and over. */
    private static final int MOST = 10_000;

    /**
     * An event, and where its topic has or had it.
     *
     * @param trimmed whether it lacks output, or a quoted input, that the topic has
     */
    public record Row(Received event, TopicPartition partition, long offset, boolean trimmed) {}

    private final Sql sql;
    private final Cluster cluster;

    EventRows(Sql sql, Cluster cluster) {
        this.sql = sql;
        this.cluster = cluster;
    }

    /** The refusal of a change to a job that is not there names an id, but shows no job of that id. */
    public static boolean isOfAJob(SpecificRecordBase event) {
        if (Records.job(event) == null || event instanceof NextJob) {
            return false;
        }
        if (!(event instanceof Rejection rejection) || !rejection.getReason().startsWith("unknown_")) {
            return true;
        }
        byte[] input = new byte[rejection.getInput().remaining()];
        rejection.getInput().duplicate().get(input);
        try {
            SpecificRecordBase request = Codec.decode(Topic.ARRIVALS, input, rejection.getPool());
            return !(request instanceof CancelJob || request instanceof JobChange);
        } catch (WireException e) {
            // Only the start of a long input is quoted, and a change is short.
            return true;
        }
    }

    /** The latest first. With no pool, those of all. */
    public List<Row> of(@Nullable String pool, String job) {
        return find("pool = coalesce(?, pool) ORDER BY at DESC, offset DESC LIMIT " + MOST, job, pool);
    }

    /** The last on one topic that is of this type. */
    public Optional<Row> last(String pool, String job, Topic topic, Class<?> type) {
        return find("pool = ? AND topic = ? ORDER BY at DESC, offset DESC LIMIT 100", job, pool, topic.label()).stream()
                .filter(row -> type.isInstance(row.event.record()))
                .findFirst();
    }

    private List<Row> find(String condition, @Nullable Object... values) {
        return sql.list(
                "SELECT topic, at, part, offset, trimmed, record FROM event WHERE job = ? AND " + condition,
                row -> {
                    Topic topic = Topic.valueOf(row.getString(1).toUpperCase(Locale.ROOT));
                    ConsumerRecord<byte[], byte[]> record = StoredRecord.unpack(row.getBytes(6));
                    return new Row(
                            TopicReader.received(topic, row.getLong(2), Codec.decode(topic, record.value()), record),
                            new TopicPartition(cluster.name(topic), row.getInt(3)),
                            row.getLong(4),
                            row.getBoolean(5));
                },
                values);
    }

    /** Fetches what these rows were trimmed of. Those whose records the topics no longer hold stay trimmed. */
    public static List<Row> whole(Cluster cluster, List<Row> rows) {
        Map<TopicPartition, Map<Long, Row>> wanted = new HashMap<>();
        rows.stream()
                .filter(Row::trimmed)
                .forEach(row -> wanted.computeIfAbsent(row.partition, unused -> new TreeMap<>())
                        .put(row.offset, row));
        if (wanted.isEmpty()) {
            return rows;
        }
        try (Cursor cursor = Cursor.restless(cluster)) {
            wanted.forEach((partition, byOffset) -> cursor.readAt(
                    partition,
                    byOffset.keySet().stream().mapToLong(Long::longValue).toArray(),
                    record -> {
                        Received known = requireNonNull(byOffset.get(record.offset())).event;
                        SpecificRecordBase value = TopicReader.decode(known.topic(), record.value());
                        // A topic that has been made again has another record at this offset.
                        if (value != null && record.timestamp() == known.timestamp()) {
                            byOffset.put(
                                    record.offset(),
                                    new Row(
                                            TopicReader.received(known.topic(), known.timestamp(), value, record),
                                            partition,
                                            record.offset(),
                                            false));
                        }
                    }));
        }
        return rows.stream()
                .map(row -> row.trimmed
                        ? requireNonNull(
                                requireNonNull(wanted.get(row.partition)).get(row.offset))
                        : row)
                .toList();
    }
}
