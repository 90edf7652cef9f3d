package dev.shunter.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shunter.avro.AvroBinary;
import dev.shunter.avro.ReleasedSchemas;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.specific.SpecificRecordBase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
    private static final SubmitJob JOB = SubmitJob.newBuilder()
            .setPool("build")
            .setTime(Map.of("cpu", 90_000_000L))
            .build();

    @Test
    void avroIsTheSpecificationsSingleObjectEncoding() throws IOException {
        byte[] bytes = Codec.AVRO.encode(JOB);
        assertThat(ByteBuffer.wrap(bytes)).isEqualTo(JOB.toByteBuffer());
        assertThat(Codec.decode(Topic.ARRIVALS, bytes)).isEqualTo(JOB);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "x", "é", "\u0100", "job-\ud83d\ude80"})
    void textOfAnyLengthIsEncodedAsAvroItselfWould(String piece) throws IOException {
        for (int copies : new int[] {1, 63, 64, 5000}) {
            CancelJob cancel = new CancelJob("p", piece.repeat(copies));
            assertThat(ByteBuffer.wrap(Codec.AVRO.encode(cancel))).isEqualTo(cancel.toByteBuffer());
        }
    }

    @Test
    void jsonIsWhatAPersonWouldType() {
        assertThat(decode("{\"pool\": \"build\", \"time\": {\"cpu\": 90}}")).isEqualTo(Codec.widen(JOB));
        assertThat(decode("\ufeff {\"pool\":\"build\",\"job\":null,\"time\":{\"cpu\":\"1m30s\",\"gpu\":null}}\r"))
                .isEqualTo(Codec.widen(JOB));
        assertThat(Codec.decode(Topic.ARRIVALS, "{\"time\":{\"cpu\":90}}".getBytes(UTF_8), "build"))
                .isEqualTo(Codec.widen(JOB));
        assertThat(new String(Codec.JSON.encode(new Tick("p", 1_500_000L)), UTF_8))
                .isEqualTo("{\"type\":\"tick\",\"pool\":\"p\",\"time\":1.5}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"time":{"a":1}} | "pool" is missing
            {"pool":"p","time":{"a":1},"wieght":2} | "wieght" is not a known key
            {"pool":"p","time":{"a":"soon"}} | "time.a": 'soon' is not a time
            {"pool":"p","time":[5]} | "time": must be an object
            {"pool":"p","time":"soon"} | "time": 'soon' is not a time
            {"pool":"p","slots":1.5} | "slots": must be a whole number
            {"pool":"p","time":{"a":1},"args":[[]]} | "args[0]": must be a string
            {"pool":"p","time":{"a":1},"job":"\\ud800"} | surrogate
            {"pool":"p","pool":"q"} | Duplicate
            {"type":"start"} | "type" must be one of submit_job
            {"pool":"p"} {} | one JSON object
            [[[[[[[[[[[[ | nesting depth
            hello | not valid JSON
            """)
    void faultyJsonIsExplained(String json, String complaint) {
        assertThatThrownBy(() -> decode(json)).isInstanceOf(WireException.class).hasMessageContaining(complaint);
    }

    @Test
    void everyTruncationOfAvroIsRefused() {
        byte[] bytes = Codec.AVRO.encode(JOB);
        for (int length = 0; length < bytes.length; length++) {
            byte[] cut = Arrays.copyOf(bytes, length);
            assertThatThrownBy(() -> Codec.decode(Topic.ARRIVALS, cut)).isInstanceOf(WireException.class);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"80808040", "feffffff0f", "ffffff3f0200", "fdffffff0f0200", "ffffffffffffffffff010000"})
    void aClaimedLengthAllocatesNothing(String length) {
        String drain = HexFormat.of().formatHex(Codec.AVRO.encode(new Drain("p", null, List.of())));
        String job = HexFormat.of().formatHex(Codec.AVRO.encode(JOB));
        String ofAString = drain.substring(0, 20) + length;
        String ofAnArray = drain.substring(0, drain.length() - 2) + length;
        String ofAMap = job.substring(0, job.indexOf("0206637075")) + length + "0663707502";
        var memory = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();

        for (String lie : List.of(ofAString, ofAnArray, ofAMap)) {
            long before = memory.getCurrentThreadAllocatedBytes();
            assertThatThrownBy(() -> Codec.decode(Topic.ARRIVALS, HexFormat.of().parseHex(lie)))
                    .isInstanceOf(WireException.class);
            // The least of these lengths is 64 million.
            assertThat(memory.getCurrentThreadAllocatedBytes() - before).isLessThan(32 << 20);
        }
    }

    @Test
    void aRecordOfAnotherTopicIsRefused() {
        assertThatThrownBy(() -> Codec.decode(Topic.REPORTS, Codec.AVRO.encode(JOB)))
                .hasMessageContaining("fingerprint");
    }

    private static SpecificRecordBase decode(String json) {
        return Codec.decode(Topic.ARRIVALS, json.getBytes(UTF_8));
    }

    @Test
    void aShortFormIsWidenedByItsFieldsNames() {
        OpenPool open = new OpenPool("p", Mode.REPLAY, null, null, List.of(new MachineCount("cpu", 3)), 5L, null);

        assertThat(Codec.widen(open))
                .isEqualTo(new PoolOpening(
                        "p",
                        Mode.REPLAY,
                        null,
                        null,
                        List.of(new WorkerGroup("cpu", 3, null, null, 0, Map.of())),
                        5L,
                        null,
                        null,
                        null));
    }

    @Test
    void aRecordThatHasGainedFieldsIsReadWithTheirDefaults() {
        Schema whole = JobSubmission.getClassSchema();
        Schema earlier = Schema.createRecord(
                whole.getName(),
                null,
                whole.getNamespace(),
                false,
                whole.getFields().stream()
                        .limit(21)
                        .map(field -> new Schema.Field(field, field.schema()))
                        .toList());
        JobSubmission job =
                JobSubmission.newBuilder().setPool("p").setRetries(2).build();
        byte[] written = new AvroBinary<>(JobSubmission::new, earlier)
                .write(JobSubmission.newBuilder(job).setGpus(4).build());

        assertThat(new AvroBinary<>(JobSubmission::new).read(written, AvroBinary.HEADER_BYTES, earlier))
                .isEqualTo(job);
    }

    /** This fails for a new field with no default, and for a field whose type has changed. */
    @Test
    void everyReleasedSchemaCanStillBeRead() throws ReflectiveOperationException {
        for (String line : ReleasedSchemas.lines(Codec.class, "released-schemas.jsonl")) {
            Schema released = new Schema.Parser().parse(line);
            Schema now = (Schema) Class.forName(released.getFullName())
                    .getMethod("getClassSchema")
                    .invoke(null);
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(now, released)
                            .getResult()
                            .getIncompatibilities())
                    .isEmpty();
        }
    }
}
