package dev.shunter.streams.workarounds;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/**
 * Lets a task act just before each commit, inside the transaction. The router saves its pools then, and not after each
 * input, so a job that comes and goes within one transaction never touches the store.
 *
 * <p>Kafka Streams has no such callback, but it does flush every store's cache before it commits. This is a cached store
 * that holds nothing: a task puts a token in the cache, and its action runs when the token is flushed down.
 */
public final class PreCommitHook implements KeyValueBytesStoreSupplier {
    private static final String NAME = "before-commit";
    private static final Bytes TOKEN = Bytes.wrap(new byte[0]);

    /** Those that wait for a token to be flushed. The store below the cache has no other way to its processor. */
    private final Map<TaskId, Runnable> actions = new ConcurrentHashMap<>();

    public StoreBuilder<?> store() {
        return Stores.keyValueStoreBuilder(this, Serdes.Bytes(), Serdes.Bytes())
                .withCachingEnabled()
                .withLoggingDisabled();
    }

    /** Runs the action once: before the next commit at the latest, and at once if there is no cache. */
    public void request(ProcessingContext context, Runnable action) {
        actions.put(context.taskId(), action);
        context.<KeyValueStore<Bytes, Bytes>>getStateStore(NAME).put(TOKEN, TOKEN);
    }

    /** For a task that is closing: what it has not committed by now is to be thrown away. */
    public void withdraw(TaskId task) {
        actions.remove(task);
    }

    @Override
    public KeyValueStore<Bytes, byte[]> get() {
        KeyValueStore<Bytes, byte[]> empty = Stores.inMemoryKeyValueStore(NAME).get();
        AtomicReference<TaskId> task = new AtomicReference<>();
        return StoreProxy.store(KeyValueStore.class, empty, (method, arguments, asUsual) -> {
            if (method.equals("put")) {
                Optional.ofNullable(actions.remove(task.get())).ifPresent(Runnable::run);
                return null;
            }
            if (method.equals("init")) {
                task.set(((StateStoreContext) arguments[0]).taskId());
            }
            return asUsual.call();
        });
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public String metricsScope() {
        return "in-memory";
    }
}
