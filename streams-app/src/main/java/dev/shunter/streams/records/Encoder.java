package dev.shunter.streams.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.registry.Framing;
import dev.shunter.kafka.registry.SchemaRegistry;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.JobDetails;
import dev.shunter.schemas.PoolResources;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;

/** Makes the bytes of the router's records: in the encoding that was asked for, and within their topics' size limits. */
public final class Encoder {
    /** For the key, the headers' names and the batch. */
    private static final int OVERHEAD_BYTES = 2048;

    /** A record's value, and its headers by name. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Encoded(byte[] value, Map<String, byte[]> headers) {
        long size() {
            long size = value.length;
            for (byte[] header : headers.values()) {
                size += header.length;
            }
            return size;
        }
    }

    private final Codec wire;
    private final @Nullable SchemaRegistry registry;
    private final Map<Topic, Integer> limits;

    /**
     * @param registry if values are to have its framing. The codec is then that of the headers alone
     * @param limits for each topic, its largest record
     */
    public Encoder(Codec wire, @Nullable SchemaRegistry registry, Map<Topic, Integer> limits) {
        this.wire = wire;
        this.registry = registry;
        this.limits = limits;
    }

    Encoded encode(Topic topic, SpecificRecordBase record, Map<String, SpecificRecordBase> headers) {
        SpecificRecordBase details = headers.get(Codec.DETAILS_HEADER);
        Encoded encoded = encode(wire, topic, record, headers);
        while (!fits(topic, encoded)
                && record instanceof PoolStatus status
                && ((headers.get(Codec.RESOURCES_HEADER) instanceof PoolResources workers
                                && ResourceHeaders.shrink(workers))
                        || Statuses.shrink(status, details))) {
            encoded = encode(wire, topic, record, headers);
        }
        // A record that the broker refuses would stop the router for good. JSON's escapes can make text six times as
        // long.
        encoded = fits(topic, encoded) ? encoded : encode(Codec.AVRO, topic, record, headers);
        if (!fits(topic, encoded) && details instanceof JobDetails run) {
            run.setMachines(List.of());
            return encode(Codec.AVRO, topic, record, headers);
        }
        return encoded;
    }

    private boolean fits(Topic topic, Encoded encoded) {
        return encoded.size() + OVERHEAD_BYTES <= requireNonNull(limits.get(topic));
    }

    private Encoded encode(Codec codec, Topic topic, SpecificRecordBase record, Map<String, SpecificRecordBase> more) {
        if (more.isEmpty() && registry == null) {
            // Unlike Map.of(), it is walked without making an iterator, twice for each event.
            return new Encoded(codec.encode(record), Collections.emptyMap());
        }
        Map<String, byte[]> headers = new TreeMap<>();
        more.forEach((name, value) -> headers.put(name, codec.encodeHeader(value)));
        if (registry != null) {
            headers.put(Framing.TYPE_HEADER, Records.type(record).getBytes(UTF_8));
        }
        return new Encoded(registry == null ? codec.encode(record) : registry.frame(topic, record), headers);
    }
}
