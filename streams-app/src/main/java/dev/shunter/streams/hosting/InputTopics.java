package dev.shunter.streams.hosting;

import dev.shunter.schemas.Topic;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/** What the brokers know of the input topics. A failure is thrown, and the task then starts afresh. */
public interface InputTopics {
    /**
     * One partition of one.
     *
     * @param earliest the first offset that retention has kept
     * @param committed the routers' group's, unless it has none
     */
    record State(Uuid topicId, long earliest, @Nullable Long committed) {}

    State describe(Topic topic, int partition);

    /** The offset of the first input that is dated after all that any router has written to this partition, or else the end. */
    long firstAfterLastOutput(Topic topic, int partition);

    /** For a task that is starting: has it read from the beginning, whatever the group's offset is. */
    void rewind(Topic topic, int partition);
}
