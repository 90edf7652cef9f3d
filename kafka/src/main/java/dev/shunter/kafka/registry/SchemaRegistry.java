package dev.shunter.kafka.registry;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.ClusterException;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecordBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A schema registry, and what it has said so far. It is thread-safe, and its memory is bounded. */
public final class SchemaRegistry implements AutoCloseable {
    /** The key of the setting that says where it is. */
    public static final String URL = "schema.registry.url";

    private static final Logger LOG = LoggerFactory.getLogger(SchemaRegistry.class);
    private static final int KNOWN = 1000;
    private static final int WANTED = 100_000;
    private static final long RETRY_MILLIS = 1000;
    private static final int TRIES_IN_A_ROW = 30;

    /** An id that is unknown now may be given out later. */
    private static final long UNKNOWN_NANOS = Duration.ofSeconds(5).toNanos();

    private static final WriterSchema UNKNOWN = WriterSchema.refusing("is not in the schema registry");

    private final RegistryApi api;
    private final String prefix;

    /** By subject. */
    private final Map<String, Integer> ids = new ConcurrentHashMap<>();

    // These are guarded by this object, and each has its oldest entry first.
    private final Map<Integer, WriterSchema> known = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<Integer, Long> unknownSince = new LinkedHashMap<>();
    private final Set<Integer> wanted = new LinkedHashSet<>();

    private final Thread thread = new Thread(this::keepFetching, "schema-registry");
    private String problem = "";

    /** Connects only when something is asked of it. Throws {@link IllegalArgumentException} if the settings cannot be used. */
    public SchemaRegistry(Map<String, String> settings, String prefix) {
        this.api = new RegistryApi(settings);
        this.prefix = prefix;
        thread.setDaemon(true);
    }

    /** Gives each record type of these topics the subject {@code TOPIC-FULLNAME}. Throws {@link ClusterException}. */
    public void register(Collection<Topic> topics) {
        for (Topic topic : topics) {
            for (Schema schema : Records.schemas(topic)) {
                if (!ids.containsKey(subject(topic, schema))) {
                    int id = api.register(subject(topic, schema), schema);
                    ids.put(subject(topic, schema), id);
                    learn(id, WriterSchema.of(schema));
                }
            }
        }
    }

    /** For a topic that has been registered. */
    public byte[] frame(Topic topic, SpecificRecordBase record) {
        return Framing.frame(requireNonNull(ids.get(subject(topic, record.getSchema()))), record);
    }

    private String subject(Topic topic, Schema schema) {
        return topic.named(prefix) + "-" + schema.getFullName();
    }

    /** Asks the registry if it must, and throws {@link ClusterException} if that gives no answer. */
    public WriterSchema find(int id) {
        WriterSchema schema = peek(id);
        return schema != null ? schema : learn(id, api.fetch(id));
    }

    /** From now on it looks up in the background what is {@linkplain #findSoon wanted}. */
    public void start() {
        thread.start();
    }

    /** Never waits. Returns null until the registry has answered, which it is asked to in the order of the first calls. */
    public synchronized @Nullable WriterSchema findSoon(int id) {
        WriterSchema schema = peek(id);
        if (schema == null && wanted.size() < WANTED && wanted.add(id)) {
            notifyAll();
        }
        return schema;
    }

    private synchronized @Nullable WriterSchema peek(int id) {
        for (Iterator<Long> times = unknownSince.values().iterator();
                times.hasNext() && System.nanoTime() - times.next() > UNKNOWN_NANOS; ) {
            times.remove();
        }
        WriterSchema schema = known.get(id);
        if (schema != null) {
            return schema;
        }
        return id < 0 || unknownSince.containsKey(id) ? UNKNOWN : null;
    }

    private synchronized WriterSchema learn(int id, @Nullable WriterSchema schema) {
        wanted.remove(id);
        if (schema == null) {
            unknownSince.putIfAbsent(id, System.nanoTime());
            return UNKNOWN;
        }
        known.put(id, schema);
        if (known.size() > KNOWN) {
            known.remove(known.keySet().iterator().next());
        }
        return schema;
    }

    private void keepFetching() {
        try {
            // So that senders find the inputs' schemas there, and their ids are known before any outage.
            attempt(() -> register(List.of(Topic.ARRIVALS, Topic.REPORTS)));
            int failures = 0;
            while (true) {
                int id = nextWanted();
                ClusterException failure = attempt(() -> learn(id, api.fetch(id)));
                failures = failure == null ? 0 : failures + 1;
                if (failure != null) {
                    // If the trouble is with this one schema, the others must get their turn.
                    if (!failure.isAbsence() || failures % TRIES_IN_A_ROW == 0) {
                        putLast(id);
                    }
                    Thread.sleep(RETRY_MILLIS);
                }
            }
        } catch (InterruptedException e) {
            LOG.debug("No longer looking up schemas", e);
        }
    }

    private @Nullable ClusterException attempt(Runnable call) {
        try {
            call.run();
            if (!problem.isEmpty()) {
                LOG.info("The schema registry answers again");
            }
            problem = "";
            return null;
        } catch (ClusterException e) {
            if (!problem.equals(e.getMessage())) {
                problem = String.valueOf(e.getMessage());
                LOG.warn("Inputs with a new schema id wait: {}", Text.printable(problem));
            }
            return e;
        }
    }

    private synchronized int nextWanted() throws InterruptedException {
        while (wanted.isEmpty()) {
            wait();
        }
        return wanted.iterator().next();
    }

    private synchronized void putLast(int id) {
        if (wanted.remove(id)) {
            wanted.add(id);
        }
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
