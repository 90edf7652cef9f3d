package dev.shunter.streams.earlier;

import static java.util.Objects.requireNonNull;

import dev.shunter.avro.ReleasedSchemas;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.avro.Schema;

/**
 * The writers' schemas of formats 1 to 3, whose entries are a version and a bare record. Those formats nested a record's
 * earlier version as its first field. The schemas here have its fields in line, which gives the same bytes.
 */
final class EarlierSchemas {
    /** By the record's name, and then by the version that brought the schema. */
    private static final Map<String, NavigableMap<Integer, Schema>> SCHEMAS = new HashMap<>();

    static {
        for (String line : ReleasedSchemas.lines(EarlierSchemas.class, "schemas.tsv")) {
            String[] columns = line.split("\t", 2);
            Schema schema = new Schema.Parser().parse(columns[1]);
            SCHEMAS.computeIfAbsent(schema.getName(), unused -> new TreeMap<>())
                    .put(Integer.valueOf(columns[0]), schema);
        }
    }

    private EarlierSchemas() {}

    public static Schema of(String record, int version) {
        return requireNonNull(requireNonNull(SCHEMAS.get(record)).floorEntry(version))
                .getValue();
    }
}
