package dev.shunter.streams.topics;

import static java.util.Objects.requireNonNull;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.RouterSettings;
import dev.shunter.streams.store.RouterStores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The topics that a router needs, the changelogs among them, and what an existing one must be like. */
public final class TopicPlan {
    /** A status lists every machine of its pool, if its topic lets it. */
    public static final int MAX_STATUS_BYTES = 16 << 20;

    /** The largest input, written out as JSON, comes to less than this. */
    private static final int MAX_EVENT_BYTES = 2 << 20;

    /** A little under Kafka's default. Any record can be made to fit in it. */
    private static final int LEAST_BYTES = 1_000_000;

    private static final Logger LOG = LoggerFactory.getLogger(TopicPlan.class);
    private static final Duration DEFAULT_RETENTION = Duration.ofDays(7);
    private static final long HOUR = Duration.ofHours(1).toMillis();
    private static final Set<String> STREAMS = Set.of(Topic.INPUT.label(), Topic.OUTPUT.label());
    private static final String CLEANUP = "cleanup.policy";
    private static final String RETENTION = "retention.ms";
    private static final String MAX_BYTES = "max.message.bytes";
    private static final String SEGMENT_BYTES = "segment.bytes";
    private static final String SEGMENT_MS = "segment.ms";

    private final String prefix;
    private final RouterSettings settings;
    private final Map<String, String> overrides;

    /** @param overrides the user's Kafka settings, of which those that begin with {@code topic.} count here */
    TopicPlan(String prefix, RouterSettings settings, Map<String, String> overrides) {
        this.prefix = prefix;
        this.settings = settings;
        this.overrides = overrides;
    }

    /** Each topic's name, and its short one. */
    Map<String, String> names() {
        Map<String, String> names = new LinkedHashMap<>();
        Stream.of(Topic.values()).forEach(topic -> names.put(topic.named(prefix), topic.label()));
        Stream.of(RouterStores.POOLS, RouterStores.FINISHED)
                .forEach(store -> names.put(prefix + "-" + store + "-changelog", store));
        return names;
    }

    TopicConfig config(String name, int replicas) {
        String label = label(name);
        TopicConfig config = tuning(label).require(CLEANUP, cleanup(label));
        if (label.equals(RouterStores.FINISHED)) {
            // Its entries expire by age, so it can do without compaction.
            config.choices().put(CLEANUP, List.of("compact,delete"));
        }
        // A commit must be on two disks, and one broker must be able to go down.
        config.wish("min.insync.replicas", replicas >= TopicSetup.SAFE_REPLICATION ? 2 : 1);
        config.choices().put("unclean.leader.election.enable", List.of("false"));
        Collection<String> labels = names().values();
        for (String scope : List.of("topic.", "topic." + label + ".")) {
            overrides.forEach((key, value) -> {
                String setting = key.startsWith(scope) ? key.substring(scope.length()) : "";
                if (!setting.isEmpty() && !labels.contains(setting.split("\\.", 2)[0])) {
                    config.override(setting, value);
                }
            });
        }
        return config;
    }

    /** The second choices are the nearest that Confluent Cloud and MSK Serverless allow. */
    private TopicConfig tuning(String label) {
        TopicConfig config = new TopicConfig().wish(MAX_BYTES, MAX_EVENT_BYTES);
        if (STREAMS.contains(label)) {
            // A frame is of use for a moment, may hold a typed password, and is sent again if it is lost.
            return config.wish(RETENTION, HOUR / 120)
                    .wish(SEGMENT_MS, HOUR / 120, HOUR / 6, 4 * HOUR)
                    .wish("retention.bytes", 16 << 20)
                    .wish(SEGMENT_BYTES, 16 << 20, 50 << 20)
                    .wish("file.delete.delay.ms", 1000)
                    .wish("flush.messages", Long.MAX_VALUE);
        } else if (cleanup(label).equals("compact")) {
            // Only closed segments are compacted, and all of the open one is read at every start.
            config.wish(SEGMENT_MS, HOUR / 6, 4 * HOUR).wish(SEGMENT_BYTES, 2 * MAX_STATUS_BYTES, 50 << 20);
        } else {
            Duration retention = label.equals(RouterStores.FINISHED)
                    ? settings.duplicateWindow().plusHours(1)
                    : settings.topics().retention();
            if (retention == null) {
                config.wish(RETENTION, DEFAULT_RETENTION.toMillis());
            } else {
                config.require(RETENTION, Long.toString(retention.toMillis()));
            }
        }
        return switch (label) {
            case "status" -> config.wish(MAX_BYTES, MAX_STATUS_BYTES, 8 << 20, MAX_EVENT_BYTES);
            // An ended job's last record outlives any one reading of the topic, and its tombstone does not linger.
            case "jobs" -> config.wish("min.compaction.lag.ms", HOUR / 12).wish("delete.retention.ms", HOUR);
            // However much the jobs print, a partition holds about a quarter of a gigabyte.
            case "logs" -> config.wish("retention.bytes", 256 << 20).wish(SEGMENT_BYTES, 64 << 20);
            // However little is written, what has a tombstone goes soon.
            case "environments" ->
                config.wish("max.compaction.lag.ms", HOUR / 6, 6 * HOUR).wish("delete.retention.ms", HOUR);
            case RouterStores.FINISHED -> config.wish(SEGMENT_MS, HOUR, 4 * HOUR);
            default -> config;
        };
    }

    private static String cleanup(String label) {
        return List.of("status", "estimates", "jobs", "environments", RouterStores.POOLS)
                        .contains(label)
                ? "compact"
                : "delete";
    }

    /** Why a router cannot use the topic as it is. */
    List<String> faults(String name, Config actual) {
        List<String> faults = new ArrayList<>();
        String label = label(name);
        Set<String> policies = new TreeSet<>(
                List.of(value(actual, CLEANUP, cleanup(label)).strip().split("\\s*,\\s*")));
        if (!policies.contains(cleanup(label)) || (policies.size() > 1 && !label.equals(RouterStores.FINISHED))) {
            faults.add(name + " has " + CLEANUP + "=" + String.join(",", policies) + ", and needs " + cleanup(label));
        }
        long retention = Long.parseLong(value(actual, RETENTION, "-1"));
        if (label.equals(RouterStores.FINISHED)
                && retention >= 0
                && retention < settings.duplicateWindow().toMillis()) {
            faults.add(name + " has " + RETENTION + "=" + retention + ", and the duplicate window needs at least "
                    + settings.duplicateWindow().toMillis());
        }
        // A record that the router cannot write would stop it for good.
        if (!List.of("arrivals", "reports").contains(label) && largestRecord(actual) < LEAST_BYTES) {
            faults.add(
                    name + " has " + MAX_BYTES + "=" + largestRecord(actual) + ", and needs at least " + LEAST_BYTES);
        }
        return faults;
    }

    /** The retention that was asked for, if that is longer than the topic's. A shorter one would delete records, so it only gets a warning. */
    @Nullable
    ConfigEntry longerRetention(String name, Config actual) {
        if (settings.topics().retention() == null || label(name).equals(RouterStores.FINISHED)) {
            return null;
        }
        String asked = config(name, 1).required().get(RETENTION);
        String kept = value(actual, RETENTION, "-1");
        if (asked == null || !cleanup(label(name)).equals("delete") || asked.equals(kept)) {
            return null;
        }
        // As an unsigned number, -1 is for ever.
        if (Long.compareUnsigned(Long.parseLong(asked), Long.parseLong(kept)) > 0) {
            return new ConfigEntry(RETENTION, asked);
        }
        LOG.warn("{} keeps its {} of {}: a shorter retention is only for new topics", name, RETENTION, kept);
        return null;
    }

    static int largestRecord(Config actual) {
        return (int) Math.min(
                MAX_STATUS_BYTES,
                Math.min(
                        Long.parseLong(value(actual, MAX_BYTES, Integer.toString(LEAST_BYTES))),
                        Long.parseLong(value(actual, SEGMENT_BYTES, Integer.toString(MAX_STATUS_BYTES)))));
    }

    /** Hosted services keep some settings to themselves. */
    private static String value(Config config, String key, String otherwise) {
        ConfigEntry entry = config.get(key);
        return entry == null || entry.value() == null ? otherwise : entry.value();
    }

    private String label(String name) {
        return requireNonNull(names().get(name));
    }
}
