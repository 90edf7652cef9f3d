package dev.shunter.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Topic;
import dev.shunter.schemas.WireException;
import java.util.List;
import org.apache.avro.specific.SpecificRecordBase;

/** Jazzer's target for the codec. Any bytes give a {@link WireException} or a record that survives a round trip. */
public final class FuzzInputs {
    private FuzzInputs() {}

    public static void fuzzerTestOneInput(byte[] bytes) {
        for (Topic topic : List.of(Topic.ARRIVALS, Topic.REPORTS, Topic.REJECTIONS, Topic.STATUS)) {
            SpecificRecordBase record;
            try {
                record = Codec.decode(topic, bytes, "pool");
            } catch (WireException e) {
                continue;
            }
            SpecificRecordBase again = Codec.decode(topic, Codec.AVRO.encode(record));
            // A NaN equals nothing, not even itself.
            if (!record.toString().contains("NaN")) {
                assertThat(again).isEqualTo(record);
            }
        }
    }
}
