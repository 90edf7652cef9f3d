package dev.shunter.client.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.TopicReader;
import dev.shunter.records.EarlierStatuses;
import dev.shunter.records.ListedJob;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.JobStatus;
import dev.shunter.schemas.Mode;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.Topic;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Turns one batch of records into rows. It may be given a record twice, and the topics in any order. */
final class Projection {
    /** These repeat the job's own row, or are only for its worker. */
    private static final Set<String> NOT_OF_THE_EVENT = Set.of(
            Codec.JOB_HEADER, Codec.REQUEST_HEADER, Codec.FACTS_HEADER, Codec.LAUNCH_HEADER, Codec.ANSWERS_HEADER);

    private final Sql sql;
    private final JobWriter jobs;
    private final Supplier<Map<String, PoolReport>> statuses;
    private @Nullable Map<String, PoolReport> pools;

    Projection(Sql sql, Supplier<Map<String, PoolReport>> statuses) {
        this.sql = sql;
        this.jobs = new JobWriter(sql);
        this.statuses = statuses;
    }

    /** A tombstone says nothing that the record before it, or the job's completion, does not. */
    void add(Topic topic, ConsumerRecord<byte[], byte[]> record) {
        if (topic == Topic.JOBS) {
            addJob(record.value(), record);
            return;
        }
        String pool = record.key() == null ? "" : new String(record.key(), UTF_8);
        Header status = record.headers().lastHeader(Codec.JOB_HEADER);
        Mode mode = status != null ? Mode.LIVE : modeOf(pool, record.timestamp());
        SpecificRecordBase value = mode == Mode.REPLAY ? null : TopicReader.decode(topic, record.value());
        if (value == null || !EventRows.isOfAJob(value)) {
            return;
        }
        if (value instanceof Completion end && mode != null) {
            addJob(
                    status != null
                            ? status.value()
                            : Codec.AVRO.encode(EarlierStatuses.statusOf(end, record.timestamp())),
                    record);
        }
        if (value instanceof Requeue || (value instanceof Completion && mode != null)) {
            new RunRows(sql).add(TopicReader.received(topic, record.timestamp(), value, record));
        }
        boolean trimmed = trim(value);
        byte[] stored = StoredRecord.pack(
                trimmed ? Codec.AVRO.encode(value) : record.value(), record.headers(), NOT_OF_THE_EVENT);
        sql.update(
                "INSERT OR IGNORE INTO event VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                Records.job(value),
                pool,
                record.timestamp(),
                topic.label(),
                record.offset(),
                record.partition(),
                trimmed ? 1 : 0,
                stored);
    }

    private void addJob(byte @Nullable [] value, ConsumerRecord<byte[], byte[]> record) {
        ListedJob job = TopicReader.decode(Topic.JOBS, value) instanceof JobStatus status
                ? ListedJob.read(status, record)
                : null;
        if (job != null) {
            jobs.add(new JobWriter.Change(job, record.timestamp(), requireNonNull(value), record.headers()));
        }
    }

    /** Null for a record from before the present pool of that name. */
    private @Nullable Mode modeOf(String pool, long time) {
        pools = pools != null ? pools : statuses.get();
        PoolReport report = pools.get(pool);
        // A live pool's opening moves back with the clock, so only its mode counts.
        return report == null
                        || (!report.isLive()
                                && time < report.status().getOpenedAt().toEpochMilli())
                ? null
                : report.status().getSettings().getMode();
    }

    /** Takes out what a job has printed, which a quoted input may hold too. Returns whether there was any. */
    private static boolean trim(SpecificRecordBase event) {
        if (event instanceof Completion end && !end.getOutput().isEmpty()) {
            end.setOutput("");
        } else if (event instanceof Requeue end && !end.getOutput().isEmpty()) {
            end.setOutput("");
        } else if (event instanceof Rejection rejection) {
            rejection.setInput(ByteBuffer.allocate(0));
        } else {
            return false;
        }
        return true;
    }

    void flush() {
        jobs.flush();
    }
}
