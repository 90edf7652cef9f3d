package dev.shunter.broker;

import dev.shunter.kafka.NoticeFeed;
import dev.shunter.schemas.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/** The users of a secured broker, and what each may do. {@code docs/operations.md} has the same as a table. */
public enum Role {
    SUBMITTER,
    WORKER,
    MONITOR,
    ROUTER;

    /** Those that connect from outside, and so have a password on disk. */
    public static final List<Role> OUTSIDERS = List.of(WORKER, SUBMITTER, MONITOR);

    private static final List<Topic> OUTPUTS = List.of(
            Topic.ASSIGNMENTS,
            Topic.STARTS,
            Topic.COMPLETIONS,
            Topic.REJECTIONS,
            Topic.STATUS,
            Topic.ESTIMATES,
            Topic.JOBS,
            Topic.LOGS);

    public String user() {
        return name().toLowerCase(Locale.ROOT);
    }

    public List<AclBinding> acls(String prefix) {
        List<AclBinding> acls = new ArrayList<>();
        BiConsumer<AclOperation, List<Topic>> onTopics = (operation, topics) ->
                topics.forEach(topic -> acls.add(allow(operation, ResourceType.TOPIC, topic.named(prefix))));
        acls.add(allow(this == ROUTER ? AclOperation.READ : AclOperation.DESCRIBE, ResourceType.GROUP, prefix));
        if (this == SUBMITTER || this == MONITOR) {
            // To read the controller's clock.
            acls.add(allow(AclOperation.DESCRIBE, ResourceType.CLUSTER, "kafka-cluster"));
        }
        switch (this) {
            case SUBMITTER -> {
                onTopics.accept(
                        AclOperation.WRITE, List.of(Topic.ARRIVALS, Topic.ENVIRONMENTS, Topic.NUMBERS, Topic.INPUT));
                onTopics.accept(AclOperation.READ, OUTPUTS);
                onTopics.accept(AclOperation.READ, List.of(Topic.OUTPUT));
            }
            case WORKER -> {
                onTopics.accept(AclOperation.WRITE, List.of(Topic.REPORTS, Topic.LOGS, Topic.OUTPUT));
                onTopics.accept(
                        AclOperation.READ,
                        List.of(Topic.STARTS, Topic.REJECTIONS, Topic.STATUS, Topic.ENVIRONMENTS, Topic.INPUT));
            }
            case MONITOR -> {
                onTopics.accept(AclOperation.READ, OUTPUTS);
                onTopics.accept(AclOperation.DESCRIBE, List.of(Topic.ARRIVALS, Topic.REPORTS));
            }
            case ROUTER -> {
                for (AclOperation operation : List.of(
                        AclOperation.CREATE, AclOperation.DESCRIBE_CONFIGS, AclOperation.READ, AclOperation.WRITE)) {
                    Stream.of(".*", "-pools-changelog", "-finished-changelog")
                            .forEach(rest -> acls.add(allow(operation, ResourceType.TOPIC, prefix + rest)));
                }
                acls.add(allow(AclOperation.READ, ResourceType.GROUP, prefix + NoticeFeed.GROUP));
                acls.add(allow(AclOperation.ALTER_CONFIGS, ResourceType.TOPIC, prefix + ".*"));
                acls.add(allow(AclOperation.WRITE, ResourceType.TRANSACTIONAL_ID, prefix + "-*"));
            }
        }
        return acls;
    }

    /** A name that ends in a star is a prefix. */
    private AclBinding allow(AclOperation operation, ResourceType type, String name) {
        return new AclBinding(
                new ResourcePattern(
                        type, name.replace("*", ""), name.endsWith("*") ? PatternType.PREFIXED : PatternType.LITERAL),
                new AccessControlEntry("User:" + user(), "*", operation, AclPermissionType.ALLOW));
    }
}
