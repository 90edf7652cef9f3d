package dev.shunter.streams;

import dev.shunter.kafka.Cluster;
import dev.shunter.streams.hosting.CommitPace;
import dev.shunter.streams.topics.TopicPlan;
import dev.shunter.streams.workarounds.EndOfPoll;
import java.util.Properties;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.streams.processor.WallclockTimestampExtractor;

/** The Kafka Streams configuration: Shunter's defaults, then the user's settings, then what cannot be changed. */
final class StreamsSettings {
    private StreamsSettings() {}

    /** Those of {@link #of}, with the commits left to {@link CommitPace}. A long interval is a wish for fewer, and stays as it is. */
    static Properties paced(Cluster cluster, RouterSettings settings) {
        Properties config = of(cluster, settings);
        long interval =
                (Long) ConfigDef.parseType("commit.interval.ms", config.get("commit.interval.ms"), ConfigDef.Type.LONG);
        if (interval <= RouterSettings.LIVE_COMMIT_INTERVAL.toMillis()) {
            config.put(CommitPace.SETTING, interval);
            config.put("commit.interval.ms", RouterSettings.REPLAY_COMMIT_INTERVAL.toMillis());
        }
        return config;
    }

    static Properties of(Cluster cluster, RouterSettings settings) {
        Properties config = new Properties();
        config.put("num.stream.threads", settings.threads());
        config.put("commit.interval.ms", settings.commitInterval().toMillis());

        // For when there is nothing to do. PollShortener shortens it otherwise.
        config.put("poll.ms", 250);
        // The two input topics need no order between them, so neither waits for the other.
        config.put("max.task.idle.ms", -1);
        config.put("enable.metrics.push", false);

        // A takeover waits for the dead router's session to end, and for its open transaction to time out.
        config.put("num.standby.replicas", 1);
        config.put("session.timeout.ms", 6000);
        config.put("heartbeat.interval.ms", 500);
        config.put("transaction.timeout.ms", 10_000);
        config.put("probing.rebalance.interval.ms", 60_000);

        // A poll is held in memory whole, and each record may be a megabyte of nonsense.
        config.put("max.poll.records", EndOfPoll.FULL);
        config.put("restore.consumer.max.poll.records", 2000);
        config.put("batch.size", 128 * 1024);

        config.putAll(cluster.settings().all());
        // The topics have been made by now, and Kafka Streams would trip over an empty value.
        config.keySet().removeIf(key -> key.toString().startsWith("topic."));
        // A sender's timestamp may be missing or absurd, and nothing here needs it.
        config.put("default.timestamp.extractor", WallclockTimestampExtractor.class);
        // With less, a large pool's status could not be written, and the router would stop for good.
        config.put("producer.max.request.size", TopicPlan.MAX_STATUS_BYTES);
        config.put("application.id", cluster.prefix());
        config.put("bootstrap.servers", cluster.bootstrapServers());
        config.put("processing.guarantee", "exactly_once_v2");
        config.put("state.dir", settings.stateDirectory().toString());
        return config;
    }
}
