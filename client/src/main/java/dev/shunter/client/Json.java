package dev.shunter.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.json.JsonText;
import dev.shunter.kafka.Received;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Topic;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** The topics' records as JSON. */
public final class Json {

    private Json() {}

    public static JsonText.Raw of(SpecificRecordBase record) {
        return new JsonText.Raw(text(record));
    }

    /** With what its headers add. */
    public static JsonText.Raw of(Received received) {
        StringBuilder json = new StringBuilder(text(received.record()));
        json.setLength(json.length() - 1);
        add("details", received.details(), json);
        add("by", received.by(), json);
        add("shares", received.shares(), json);
        add("hold", received.hold(), json);
        add("resources", received.resources(), json);
        add("stop", received.stop(), json);
        add(received.topic() == Topic.STATUS ? "facts" : "notice", received.facts(), json);
        if (!received.labels().isEmpty()) {
            json.append(",\"labels\":").append(JsonText.write(new TreeMap<>(received.labels())));
        }
        return new JsonText.Raw(json.append('}').toString());
    }

    /** The key and the record's own type say what a header is, so the record's stays the only "type". */
    private static void add(String key, @Nullable SpecificRecordBase header, StringBuilder json) {
        if (header != null) {
            String typed = text(header);
            json.append(",\"").append(key).append("\":{").append(typed, typed.indexOf(',') + 1, typed.length());
        }
    }

    private static String text(SpecificRecordBase record) {
        return new String(Codec.JSON.encode(record), UTF_8);
    }
}
