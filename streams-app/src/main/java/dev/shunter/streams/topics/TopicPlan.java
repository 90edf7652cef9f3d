package dev.shunter.streams.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.RouterSettings;
import dev.shunter.streams.store.RouterStores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Config;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The topics that a router needs, the changelogs among them, and what an existing one must be like. */
public final class TopicPlan {
    /** A status lists every machine of its pool. */
    public static final int MAX_STATUS_BYTES = 16 << 20;

    /** The largest input, written out as JSON, comes to less than this. */
    private static final int MAX_EVENT_BYTES = 2 << 20;

    private static final Logger LOG = LoggerFactory.getLogger(TopicPlan.class);
    private static final Duration DEFAULT_RETENTION = Duration.ofDays(7);
    private static final String CLEANUP = "cleanup.policy";
    private static final String RETENTION = "retention.ms";
    private static final String MAX_BYTES = "max.message.bytes";

    /** An ended job's last record outlives any one reading of the topic, and its tombstone does not linger. */
    private static final Map<String, String> JOBS_SETTINGS =
            Map.of("min.compaction.lag.ms", "300000", "delete.retention.ms", "3600000");

    /** However much the jobs print, a partition holds about a quarter of a gigabyte. */
    private static final Map<String, String> LOGS_SETTINGS =
            Map.of("retention.bytes", Integer.toString(256 << 20), "segment.bytes", Integer.toString(64 << 20));

    /** Each topic's name and settings. */
    final Map<String, Map<String, String>> wanted = new LinkedHashMap<>();

    private final RouterSettings settings;
    private final List<String> inputs;
    private final String finishedChangelog;

    TopicPlan(String prefix, RouterSettings settings) {
        this.settings = settings;
        this.inputs = List.of(Topic.ARRIVALS.named(prefix), Topic.REPORTS.named(prefix));
        this.finishedChangelog = changelog(prefix, RouterStores.FINISHED);
        Duration retention = requireNonNullElse(settings.topics().retention(), DEFAULT_RETENTION);
        for (Topic topic : Topic.values()) {
            wanted.put(
                    topic.named(prefix),
                    switch (topic) {
                        case STATUS -> compacted(MAX_STATUS_BYTES);
                        case ESTIMATES -> compacted(MAX_EVENT_BYTES);
                        case JOBS -> with(compacted(MAX_EVENT_BYTES), JOBS_SETTINGS);
                        case LOGS -> with(retained("delete", retention), LOGS_SETTINGS);
                        default -> retained("delete", retention);
                    });
        }
        wanted.put(changelog(prefix, RouterStores.POOLS), compacted(MAX_EVENT_BYTES));
        Map<String, String> finished =
                retained("compact,delete", settings.duplicateWindow().plusHours(1));
        finished.put("segment.ms", "3600000");
        wanted.put(finishedChangelog, finished);
    }

    /** Why a router cannot use the topic as it is. What is merely not as asked gets a warning. */
    List<String> faults(String name, Config actual) {
        List<String> faults = new ArrayList<>();
        Map<String, String> own = requireNonNull(wanted.get(name));
        String cleanup = actual.get(CLEANUP).value();
        if (!policies(cleanup).equals(policies(requireNonNull(own.get(CLEANUP))))) {
            faults.add(name + " has " + CLEANUP + "=" + cleanup + ", and needs " + own.get(CLEANUP));
        }
        long retention = Long.parseLong(actual.get(RETENTION).value());
        if (name.equals(finishedChangelog)) {
            if (retention >= 0 && retention < settings.duplicateWindow().toMillis()) {
                faults.add(name + " has " + RETENTION + "=" + retention + ", and the duplicate window needs at least "
                        + settings.duplicateWindow().toMillis());
            }
        } else if (settings.topics().retention() != null
                && own.containsKey(RETENTION)
                && retention != settings.topics().retention().toMillis()) {
            LOG.warn("{} keeps its {} of {}: the retention given is for new topics", name, RETENTION, retention);
        }
        // A record that the router cannot write would stop it for good.
        if (!inputs.contains(name)
                && Long.parseLong(actual.get(MAX_BYTES).value()) < Long.parseLong(requireNonNull(own.get(MAX_BYTES)))) {
            faults.add(name + " has " + MAX_BYTES + "=" + actual.get(MAX_BYTES).value() + ", and needs at least "
                    + own.get(MAX_BYTES));
        }
        return faults;
    }

    private static Map<String, String> retained(String cleanup, Duration retention) {
        return new HashMap<>(Map.of(
                CLEANUP,
                cleanup,
                RETENTION,
                Long.toString(retention.toMillis()),
                MAX_BYTES,
                Integer.toString(MAX_EVENT_BYTES)));
    }

    /** Only closed segments are compacted, and all of the open one is read at every start. */
    private static Map<String, String> compacted(int maxBytes) {
        return Map.of(
                CLEANUP,
                "compact",
                "segment.ms",
                "600000",
                "segment.bytes",
                Integer.toString(2 * MAX_STATUS_BYTES),
                MAX_BYTES,
                Integer.toString(maxBytes));
    }

    private static Map<String, String> with(Map<String, String> settings, Map<String, String> more) {
        Map<String, String> all = new HashMap<>(settings);
        all.putAll(more);
        return all;
    }

    private static String changelog(String prefix, String store) {
        return prefix + "-" + store + "-changelog";
    }

    private static Set<String> policies(String list) {
        return Set.copyOf(List.of(list.strip().split("\\s*,\\s*")));
    }
}
