package dev.shunter.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The user's own Kafka settings, for every client. A key may begin with {@code producer.}, {@code consumer.} or
 * {@code admin.} to reach only that kind. Values may be secrets, so no message of this class quotes one.
 */
public final class KafkaSettings {
    public static final KafkaSettings NONE = new KafkaSettings(Map.of());

    /** The key that stands for {@code --topic-prefix}. */
    public static final String PREFIX = "shunter.topic.prefix";

    private static final String VARIABLE = "SHUNTER_KAFKA_";
    private static final Pattern SCOPE =
            Pattern.compile("^((main\\.|restore\\.|global\\.)?consumer|producer|admin)\\.");
    private static final Pattern SECRET =
            Pattern.compile(".*(password|secret|jaas|token|credentials|\\.key$|user\\.info).*");
    private static final Pattern JAAS_WORD =
            Pattern.compile("required|requisite|sufficient|optional|username|password|.*LoginModule");

    /** The values that exactly-once processing, and a pool's life on one partition, allow. */
    private static final Map<String, String> ALLOWED = Map.ofEntries(
            Map.entry("processing.guarantee", "exactly_once_v2"),
            Map.entry("isolation.level", "read_committed"),
            Map.entry("enable.idempotence", "true"),
            Map.entry("acks", "all|-1"),
            Map.entry("enable.auto.commit", "false"),
            Map.entry("auto.offset.reset", "earliest"),
            Map.entry("max.in.flight.requests.per.connection", "1|2|3|4|5"),
            Map.entry("partitioner.ignore.keys", "false"),
            Map.entry("allow.auto.create.topics", "false"),
            Map.entry("topic.unclean.leader.election.enable", "false|"));
    /** Shunter sets these itself, or they could lose, repeat or misplace records. */
    private static final Pattern RESERVED = Pattern.compile(
            "application\\.id|group\\.id|transactional\\.id|state\\.dir|retries|partitioner\\.class"
                    + "|(key|value)\\.(de)?serializer|topic\\.(\\w+\\.)?cleanup\\.policy|.*\\.exception\\.handler|errors\\.dead\\.letter\\..*");

    private final Map<String, String> values;

    /** Throws {@link IllegalArgumentException} for a setting that would break exactly-once processing. */
    public KafkaSettings(Map<String, String> values) {
        this.values = Map.copyOf(values);
        new TreeMap<>(values).forEach((key, value) -> {
            String allowed = ALLOWED.get(unscoped(key).replaceFirst("^topic\\.\\w+\\.unclean", "topic.unclean"));
            if (allowed != null && !value.toLowerCase(Locale.ROOT).matches(allowed)) {
                throw new IllegalArgumentException(
                        "the Kafka setting " + key + " would break exactly-once processing; it can only be "
                                + allowed.replaceFirst("\\|$", "|empty").replace("|", " or "));
            }
            if (RESERVED.matcher(unscoped(key)).matches()) {
                throw new IllegalArgumentException(
                        "the Kafka setting " + key + " cannot be changed, since exactly-once processing rests on it");
            }
        });
    }

    /**
     * Reads a properties file, and then variables: {@code SHUNTER_KAFKA_SASL_MECHANISM} sets {@code sasl.mechanism}. In
     * a variable's name two underscores stand for one, and three for a dash.
     */
    public static KafkaSettings load(@Nullable Path file, Map<String, String> environment) {
        Map<String, String> values = new HashMap<>();
        if (file != null) {
            Properties properties = new Properties();
            try (InputStream in = new FileInputStream(file.toFile())) {
                properties.load(new StringReader(decode(in.readNBytes(1 << 20))));
            } catch (IOException | IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        "cannot read the Kafka settings in " + file + ": " + e.getMessage(), e);
            }
            properties.forEach(
                    (key, value) -> values.put(key.toString(), value.toString().strip()));
        }
        environment.forEach((name, value) -> {
            if (name.startsWith(VARIABLE)) {
                values.put(
                        name.substring(VARIABLE.length())
                                .toLowerCase(Locale.ROOT)
                                .replace("___", "-")
                                .replace('_', '.')
                                .replace("..", "_"),
                        value);
            }
        });
        return new KafkaSettings(values);
    }

    /** Unicode with a byte-order mark or UTF-8 without, and failing that the Latin-1 that Kafka's own tools read. */
    private static String decode(byte[] bytes) {
        boolean wide = bytes.length > 1 && (bytes[0] == -1 || bytes[0] == -2);
        String text = new String(bytes, wide ? StandardCharsets.UTF_16 : UTF_8);
        if (text.indexOf('\0') >= 0) {
            throw new IllegalArgumentException("it is not text, or is UTF-16 without a byte-order mark");
        }
        return text.indexOf('\ufffd') >= 0
                ? new String(bytes, StandardCharsets.ISO_8859_1)
                : text.replaceFirst("^\ufeff", "");
    }

    public static String unscoped(String key) {
        return SCOPE.matcher(key).replaceFirst("");
    }

    /** All of them, with their prefixes, as Kafka Streams takes them. */
    public Map<String, String> all() {
        return values;
    }

    /** These, with others on top. */
    public KafkaSettings with(Map<String, String> others) {
        Map<String, String> merged = new HashMap<>(values);
        merged.putAll(others);
        return new KafkaSettings(merged);
    }

    /** Who the client logs in as, if that is one of Shunter's roles. Another name may be half of a secret. */
    @Nullable
    String user() {
        Matcher name = Pattern.compile("username=\"(worker|submitter|monitor|router)\"")
                .matcher(values.getOrDefault("sasl.jaas.config", ""));
        return name.find() ? name.group(1) : null;
    }

    /** For a {@code producer}, {@code consumer} or {@code admin}. */
    Map<String, String> forClient(String kind) {
        Map<String, String> chosen = new HashMap<>(values);
        chosen.keySet().removeIf(key -> SCOPE.matcher(key).find());
        values.forEach((key, value) -> {
            if (key.startsWith(kind + ".")) {
                chosen.put(unscoped(key), value);
            }
        });
        return chosen;
    }

    /** Kafka's complaints quote what they could not parse, which in a JAAS setting may be any piece of a password. */
    public String redact(String message) {
        List<String> secrets = values.entrySet().stream()
                .filter(entry -> SECRET.matcher(entry.getKey()).matches())
                .flatMap(entry -> Stream.concat(
                        Stream.of(entry.getValue()),
                        Pattern.compile("[^\\p{Alnum}._$-]+").splitAsStream(entry.getValue())))
                .filter(piece -> !piece.isEmpty() && !JAAS_WORD.matcher(piece).matches())
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
        String safe = message;
        for (String secret : secrets) {
            safe = safe.replaceAll("(?<![\\p{Alnum}])" + Pattern.quote(secret) + "(?![\\p{Alnum}])", "[hidden]");
        }
        return safe;
    }

    @Override
    public String toString() {
        return new TreeSet<>(values.keySet()).toString();
    }
}
