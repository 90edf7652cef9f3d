package dev.shunter.streams.workarounds;

import java.nio.ByteBuffer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;

/**
 * Passes each input's leader epoch to the processor, in a header, since Kafka Streams tells it only the offset. A partition that loses
 * its end gives the same offsets to new records, but under a later epoch.
 */
public final class LeaderEpochs {

    public static final int UNKNOWN = -1;

    private static final String HEADER = "shunter.leader.epoch";

    private LeaderEpochs() {}

    static void mark(ConsumerRecords<?, ?> records) {
        for (ConsumerRecord<?, ?> record : records) {
            record.headers()
                    .add(
                            HEADER,
                            ByteBuffer.allocate(Integer.BYTES)
                                    .putInt(record.leaderEpoch().orElse(UNKNOWN))
                                    .array());
        }
    }

    public static int of(Headers headers) {
        Header epoch = headers.lastHeader(HEADER);
        return epoch == null ? UNKNOWN : ByteBuffer.wrap(epoch.value()).getInt();
    }
}
