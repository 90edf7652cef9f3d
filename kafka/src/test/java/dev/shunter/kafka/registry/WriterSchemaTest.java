package dev.shunter.kafka.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.schemas.CancelJob;
import dev.shunter.schemas.ClosePool;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobRequest;
import dev.shunter.schemas.Topic;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecordBase;
import org.junit.jupiter.api.Test;

class WriterSchemaTest {
    private static final String POOL = "{'name':'pool','type':'string'}";

    @Test
    void shuntersOwnSchemaOneWithFewerFieldsAndAUnionAreRead() {
        CancelJob cancel = new CancelJob("p", "j");
        assertThat(decode(WriterSchema.of(cancel.getSchema()), Framing.frame(7, cancel)))
                .isEqualTo(cancel);

        String fewer = record("JobRequest", "{'name':'args','type':{'type':'array','items':'string'}}," + POOL);
        JobRequest job = (JobRequest) decode(parse(fewer), framed(2, 2, 'x', 0, 2, 'p'));
        assertThat(List.of(job.getPool(), job.getArgs(), job.getWeight()))
                .containsExactly("p", List.of("x"), 1_000_000L);

        assertThat(decode(parse("[" + fewer + "," + record("ClosePool", POOL) + "]"), framed(2, 2, 'p')))
                .isEqualTo(new ClosePool("p"));
    }

    @Test
    void anotherSchemaIsRefusedWithTheReason() {
        Map.of(
                        "'string'",
                        "not the name of one of Shunter's records",
                        record("JobRequest", POOL + ",{'name':'next','type':['null','JobRequest']}"),
                        "has the field 'next'",
                        record("JobRequest", POOL + ",{'name':'args','type':{'type':'array','items':'null'}}"),
                        "does not fit JobRequest",
                        record("JobRequest", POOL + ",{'name':'rerun_of','type':['null','JobRequest']}"),
                        "has the field 'pool'",
                        record("CancelJob", POOL),
                        "does not fit CancelJob")
                .forEach((schema, reason) -> assertThatThrownBy(
                                () -> parse(schema).toSingleObject(framed(2, 'p')))
                        .isInstanceOf(IllegalArgumentException.class)
                        .hasMessageContaining(reason));
    }

    @Test
    void aLengthThatIsNotBackedByBytesAllocatesNothing() {
        WriterSchema schema =
                parse(record("JobRequest", "{'name':'args','type':{'type':'array','items':'string'}}," + POOL));

        for (byte[] value : List.of(
                framed(0xf0, 0xff, 0xff, 0xff, 0x0e), framed(2, 0xf0, 0xff, 0xff, 0xff, 0x0e), framed(0, 2, 'p', 1))) {
            assertThatThrownBy(() -> schema.toSingleObject(value)).hasMessageContaining("cut short or corrupt");
        }
    }

    private static String record(String name, String fields) {
        return "{'type':'record','name':'" + name + "','fields':[" + fields + "]}";
    }

    private static WriterSchema parse(String schema) {
        return WriterSchema.of(new Schema.Parser().parse(schema.replace('\'', '"')));
    }

    private static byte[] framed(int... body) {
        ByteBuffer bytes = ByteBuffer.allocate(5 + body.length).position(5);
        IntStream.of(body).forEach(value -> bytes.put((byte) value));
        return bytes.array();
    }

    private static SpecificRecordBase decode(WriterSchema schema, byte[] framed) {
        return Codec.decode(Topic.ARRIVALS, schema.toSingleObject(framed));
    }
}
