package dev.shunter.streams.topics;

import dev.shunter.schemas.Topic;
import java.util.Map;

/**
 * The topics as a router has found or made them.
 *
 * @param usable for all but the optional ones that it must do without, the largest record that each takes
 */
public record TopicLayout(int partitions, Map<Topic, Integer> usable) {}
