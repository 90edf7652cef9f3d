package dev.shunter.avro;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.message.SchemaStore;
import org.jspecify.annotations.Nullable;

/**
 * The schemas with which releases have written records that may gain fields. They are in a resource, one on each line,
 * and none is ever removed. It is read only when a record has a schema other than this release's.
 */
public final class ReleasedSchemas implements SchemaStore {
    private static final String RESOURCE = "released-schemas.jsonl";

    private final Class<?> owner;
    private @Nullable SchemaStore schemas;

    /** The resource lies beside this class. */
    public ReleasedSchemas(Class<?> owner) {
        this.owner = owner;
    }

    @Override
    public synchronized @Nullable Schema findByFingerprint(long fingerprint) {
        if (schemas == null) {
            SchemaStore.Cache all = new SchemaStore.Cache();
            lines(owner, RESOURCE).forEach(line -> all.addSchema(new Schema.Parser().parse(line)));
            schemas = all;
        }
        return schemas.findByFingerprint(fingerprint);
    }

    public static List<String> lines(Class<?> owner, String resource) {
        try (InputStream in = requireNonNull(owner.getResourceAsStream(resource))) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
