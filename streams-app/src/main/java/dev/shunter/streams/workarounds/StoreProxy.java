package dev.shunter.streams.workarounds;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.concurrent.Callable;
import org.apache.kafka.streams.processor.StateStore;
import org.jspecify.annotations.Nullable;

/** One of Kafka Streams' own stores, with the answers to some calls replaced. */
final class StoreProxy {
    /** Answers a call, or has the store do so. */
    @FunctionalInterface
    interface Handler {
        @Nullable
        Object answer(String method, Object[] arguments, Callable<@Nullable Object> asUsual) throws Exception;
    }

    private StoreProxy() {}

    /** A proxy also passes on the methods that a later Kafka adds with a default, which a wrapper would silently drop. */
    @SuppressWarnings("unchecked")
    static <S extends StateStore> S store(Class<? super S> type, S store, Handler handler) {
        return (S) Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
            try {
                return handler.answer(method.getName(), arguments, () -> method.invoke(store, arguments));
            } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
            }
        });
    }
}
