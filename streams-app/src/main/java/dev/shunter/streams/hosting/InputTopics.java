package dev.shunter.streams.hosting;

import dev.shunter.schemas.Topic;
import dev.shunter.streams.workarounds.LeaderEpochs;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/** What the brokers know of the input topics. A failure is thrown, and the task then starts afresh. */
public interface InputTopics {
    /**
     * One partition of one.
     *
     * @param earliest the first offset that retention has kept
     * @param end the offset that the next input will get
     * @param committed the place of the routers' group, unless it has none
     */
    record State(
            Uuid topicId, long earliest, long end, @Nullable Place committed) {}

    /**
     * How far a partition has been read.
     *
     * @param next the offset of the first input that has not been read
     * @param epoch the leader epoch of the last input that has, or {@link LeaderEpochs#UNKNOWN}
     */
    record Place(long next, int epoch) {}

    State describe(Topic topic, int partition);

    /** Tells any topic from an earlier one of its name. */
    Uuid idOf(Topic topic);

    /** The offset of the first input that is dated after all that any router has written to this partition, or else the end. */
    long firstAfterLastOutput(Topic topic, int partition);

    /** For a task that is starting: has it read from this place, whatever the group's offset is. */
    void seek(Topic topic, int partition, Place place);
}
