package dev.shunter.streams.topics;

import dev.shunter.schemas.Topic;
import java.util.Set;

/**
 * The topics as a router has found or made them.
 *
 * @param usable all but the optional ones that it must do without
 */
public record TopicLayout(int partitions, Set<Topic> usable) {}
