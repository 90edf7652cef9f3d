package dev.shunter.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shunter.avro.AvroBinary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.apache.avro.specific.SpecificRecordBase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Users' programs and topics hold these bytes. Add lines to the golden file, and never change one. */
class GoldenRecordsTest {
    private static final String FILE = "src/test/resources/golden-records.tsv";

    @ParameterizedTest
    @CsvFileSource(files = FILE, delimiter = '\t', quoteCharacter = '`')
    void bothEncodingsAreAsReleased(Topic topic, String json, String avro) {
        SpecificRecordBase record = Codec.decode(topic, HexFormat.of().parseHex(avro));
        assertThat(Codec.decode(topic, json.getBytes(UTF_8))).isEqualTo(Codec.widen(record));
        String written = HexFormat.of().formatHex(Codec.AVRO.encode(record));
        // An input may gain fields, which changes its fingerprint. Its released bytes must then only be read.
        boolean hasGrown =
                Topic.INPUTS.contains(topic) && !written.startsWith(avro.substring(0, 2 * AvroBinary.HEADER_BYTES));
        if (!hasGrown) {
            assertThat(written).isEqualTo(avro);
            assertThat(new String(Codec.JSON.encode(record), UTF_8)).isEqualTo(json);
        }
    }

    @Test
    void everyTypeOfEveryTopicHasALine() throws IOException {
        String golden = Files.readString(Path.of(FILE));
        for (Topic topic : Topic.values()) {
            assertThat(Records.types(topic))
                    .allSatisfy(type -> assertThat(golden).contains(topic + "\t{\"type\":\"" + type + "\""));
        }
    }
}
