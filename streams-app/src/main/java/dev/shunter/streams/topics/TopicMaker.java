package dev.shunter.streams.topics;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Creates topics with as many of their tuning settings as the cluster allows. Hosted services refuse some, each in its own
 * words, so it asks the broker to check one at a time.
 */
final class TopicMaker {
    private static final Logger LOG = LoggerFactory.getLogger(TopicMaker.class);

    private final Cluster cluster;

    /** For each setting that was refused, what became of it. */
    private final Set<String> concessions = new TreeSet<>();

    TopicMaker(Cluster cluster) {
        this.cluster = cluster;
    }

    /** Throws {@link ClusterException} if the cluster refuses what a topic cannot do without. */
    void create(Map<String, TopicConfig> topics, int partitions, int replicas) {
        List<NewTopic> asWished = new ArrayList<>();
        topics.forEach(
                (name, config) -> asWished.add(new NewTopic(name, partitions, (short) replicas).configs(config.all())));
        cluster.admin().createTopics(asWished, options()).values().forEach((name, creation) -> {
            if (refusal(creation) != null) {
                NewTopic topic = new NewTopic(name, partitions, (short) replicas);
                topic.configs(bargain(topic, requireNonNull(topics.get(name))));
                ClusterException refusal = refusal(
                        cluster.admin().createTopics(List.of(topic), options()).all());
                if (refusal != null) {
                    throw new ClusterException("the cluster refuses the topic " + name + ": "
                            + requireNonNull(refusal.getCause()).getMessage());
                }
            }
        });
    }

    private Map<String, String> bargain(NewTopic topic, TopicConfig config) {
        Map<String, String> granted = new TreeMap<>(config.required());
        Map<String, List<String>> open = new LinkedHashMap<>(config.choices());
        // A policy may also insist on a setting, and until that is granted it refuses every other.
        for (int round = 0; round < 2; round++) {
            open.entrySet()
                    .removeIf(wish ->
                            wish.getValue().stream().anyMatch(value -> grant(topic, granted, wish.getKey(), value)));
        }
        config.choices().forEach((key, values) -> {
            String value = granted.get(key);
            if (!values.get(0).equals(value)) {
                concessions.add(key + "=" + values.get(0)
                        + (value == null ? " (left to the cluster)" : " (now " + value + ")"));
            }
        });
        return granted;
    }

    private boolean grant(NewTopic topic, Map<String, String> granted, String key, String value) {
        Map<String, String> tried = new TreeMap<>(granted);
        tried.put(key, value);
        boolean allowed = refusal(cluster.admin()
                        .createTopics(List.of(topic.configs(tried)), options().validateOnly(true))
                        .all())
                == null;
        if (allowed) {
            granted.put(key, value);
        }
        return allowed;
    }

    /** Null if the topic is there now, whoever made it. Throws whatever is not about its settings. */
    private @Nullable ClusterException refusal(Future<Void> creation) {
        try {
            cluster.await(creation);
            return null;
        } catch (ClusterException e) {
            Throwable cause = e.getCause();
            if (cause instanceof TopicExistsException) {
                return null;
            }
            if (cause instanceof PolicyViolationException
                    || (cause instanceof InvalidConfigurationException
                            && !(cause instanceof AuthorizationException || cause instanceof AuthenticationException))
                    || cause instanceof InvalidRequestException) {
                return e;
            }
            throw e;
        }
    }

    /** Once, for all the topics. */
    void report() {
        if (!concessions.isEmpty()) {
            LOG.warn(
                    "The cluster refused these topic settings, which Shunter can do without: {}",
                    String.join(", ", concessions));
        }
    }

    private static CreateTopicsOptions options() {
        return new CreateTopicsOptions().timeoutMs(60_000);
    }
}
