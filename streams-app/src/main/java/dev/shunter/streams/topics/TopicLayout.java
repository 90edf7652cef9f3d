package dev.shunter.streams.topics;

import dev.shunter.schemas.Topic;
import java.util.Map;

/**
 * The topics as a router has found or made them.
 *
 * @param largestRecords in bytes, what each topic takes
 *
 */
public record TopicLayout(int partitions, Map<Topic, Integer> largestRecords) {}
