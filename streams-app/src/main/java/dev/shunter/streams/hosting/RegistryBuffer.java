package dev.shunter.streams.hosting;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.registry.Framing;
import dev.shunter.kafka.registry.SchemaRegistry;
import dev.shunter.kafka.registry.WriterSchema;
import dev.shunter.schemas.Codec;
import dev.shunter.streams.records.Envelope;
import dev.shunter.streams.records.Input;
import dev.shunter.streams.records.Outbox;
import dev.shunter.streams.store.RegistryBufferEntries;
import dev.shunter.streams.store.RouterStores;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * Where a partition's inputs in a schema registry's framing wait until their schemas are known. They wait in the store, and the
 * registry is asked on another thread, so neither an outage nor a flood of unknown ids holds up any other input.
 */
public final class RegistryBuffer {
    private static final int MAX_INPUTS = 100_000;
    private static final long MAX_BYTES = 64L << 20;
    private static final int SLICE = 2000;
    private static final long LOOK_MILLIS = 100;

    private final ProcessingContext context;
    private final @Nullable SchemaRegistry registry;
    private final RegistryBufferEntries entries;
    private final Outbox outbox;
    private final Consumer<Envelope> onward;
    private final Alarm alarm;

    /** Each one's place in the store and its schema's id, the oldest first. */
    private final Map<Long, Integer> waiting = new LinkedHashMap<>();

    private long next;
    private long bytes;

    /** Each input goes onward once it is in Shunter's own encoding. */
    public RegistryBuffer(
            ProcessingContext context, @Nullable SchemaRegistry registry, Outbox outbox, Consumer<Envelope> onward) {
        this.context = context;
        this.registry = registry;
        this.entries = new RegistryBufferEntries(context.getStateStore(RouterStores.POOLS));
        this.outbox = outbox;
        this.onward = onward;
        this.alarm = new Alarm(context, this::letThrough);
    }

    /** A router with no registry leaves them for one that has. */
    public void restore() {
        entries.forEach(this::file);
    }

    /** Returns false for an input that is none of its business. */
    public boolean take(Envelope envelope) {
        byte[] value = envelope.value();
        if (registry == null || !Framing.isFramed(value) || value.length > Codec.MAX_INPUT_BYTES) {
            return false;
        }
        WriterSchema schema = registry.findSoon(Framing.idOf(value));
        boolean full = waiting.size() >= MAX_INPUTS || bytes >= MAX_BYTES;
        // While any wait, even one with a known schema takes its place in line, so that it overtakes none that is
        // ready.
        if (schema != null && (waiting.isEmpty() || full)) {
            pass(envelope, schema);
        } else if (full) {
            outbox.reject(
                    envelope,
                    null,
                    new Input.Unreadable(
                            "limit", "too many inputs wait for the schema registry; send this one again later"));
        } else {
            entries.put(next, envelope);
            file(next, envelope);
        }
        return true;
    }

    private void file(long place, Envelope envelope) {
        waiting.put(place, Framing.idOf(envelope.value()));
        next = place + 1;
        bytes += envelope.value().length;
        if (registry != null) {
            alarm.setBy(context.currentSystemTimeMs() + LOOK_MILLIS);
        }
    }

    private void letThrough() {
        // An answer that comes in the middle of a look must not let a later input pass an earlier one.
        Set<Integer> unanswered = new HashSet<>();
        int passed = 0;
        for (Iterator<Map.Entry<Long, Integer>> all = waiting.entrySet().iterator();
                all.hasNext() && passed < SLICE; ) {
            Map.Entry<Long, Integer> input = all.next();
            WriterSchema schema = unanswered.contains(input.getValue())
                    ? null
                    : requireNonNull(registry).findSoon(input.getValue());
            if (schema == null) {
                unanswered.add(input.getValue());
            } else {
                Envelope envelope = entries.take(input.getKey());
                all.remove();
                bytes -= envelope.value().length;
                passed++;
                pass(envelope, schema);
            }
        }
        if (!waiting.isEmpty()) {
            alarm.setBy(context.currentSystemTimeMs() + (passed == SLICE ? 0 : LOOK_MILLIS));
        }
    }

    private void pass(Envelope envelope, WriterSchema schema) {
        byte[] value;
        try {
            value = schema.toSingleObject(envelope.value());
        } catch (IllegalArgumentException e) {
            outbox.reject(envelope, null, new Input.Unreadable("undecodable", e.getMessage()));
            return;
        }
        onward.accept(
                new Envelope(envelope.topic(), envelope.partition(), envelope.offset(), value, envelope.details()));
    }

    public void close() {
        alarm.cancel();
    }
}
