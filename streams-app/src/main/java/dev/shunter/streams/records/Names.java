package dev.shunter.streams.records;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.WireException;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** What an input names, as far as that can be told of one that is refused unread. Each is null if it is missing or unfit. */
record Names(
        @Nullable String pool,
        @Nullable String job,
        @Nullable String worker) {
    static final Names NONE = new Names(null, null, null);

    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    static Names of(Envelope envelope, @Nullable String key) {
        Map<String, String> found = new HashMap<>();
        try (JsonParser parser = JSON.createParser(envelope.value())) {
            if (parser.nextToken() == JsonToken.START_OBJECT) {
                found.put("pool", key);
                for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                    JsonToken value = parser.nextToken();
                    if ((value == JsonToken.VALUE_STRING || value == JsonToken.VALUE_NUMBER_INT)
                            && List.of("pool", "job", "worker").contains(name)) {
                        found.put(name, parser.getText());
                    }
                    parser.skipChildren();
                }
            }
        } catch (IOException e) {
            // What came before the fault stands. An Avro value has its fault at the first byte.
            if (found.isEmpty()) {
                return ofAvro(envelope);
            }
        }
        return fit(found.get("pool"), found.get("job"), found.get("worker"));
    }

    /** One that is only too large, or whose pool has a faulty name, can still be read. */
    private static Names ofAvro(Envelope envelope) {
        try {
            SpecificRecordBase record = Codec.decode(envelope.topic(), envelope.value());
            return fit(Records.pool(record), Records.job(record), null);
        } catch (WireException e) {
            return NONE;
        }
    }

    private static Names fit(@Nullable String pool, @Nullable String job, @Nullable String worker) {
        return new Names(
                checked(pool, name -> Limits.checkName("", name)),
                checked(job, Limits::checkId),
                checked(worker, Limits::checkId));
    }

    private static @Nullable String checked(@Nullable String name, UnaryOperator<String> check) {
        try {
            return name == null ? null : check.apply(name);
        } catch (IllegalArgumentException e) {
            return null;
        }
    }
}
