package dev.shunter.streams.workarounds;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;

class StoreProxyTest {
    @Test
    void itPassesOnEvenAMethodThatHasADefault() {
        List<String> calls = new ArrayList<>();
        KeyValueStore<Bytes, byte[]> inner = Stores.inMemoryKeyValueStore("s").get();
        KeyValueStore<Bytes, byte[]> proxy =
                StoreProxy.store(KeyValueStore.class, inner, (method, arguments, asUsual) -> {
                    calls.add(method);
                    return method.equals("name") ? "other" : asUsual.call();
                });
        proxy.reverseAll().close();
        assertThat(proxy.name()).isEqualTo("other");
        assertThat(calls).containsExactly("reverseAll", "name");
    }

    /** The proxies match methods by name, which no compiler checks. */
    @Test
    void theMethodsThatAreInterceptedStillExist() throws NoSuchMethodException {
        assertThat(StateStore.class
                        .getMethod("committedOffset", TopicPartition.class)
                        .getReturnType())
                .isEqualTo(Long.class);
        assertThat(StateStore.class.getMethod("init", StateStoreContext.class, StateStore.class))
                .isNotNull();
        assertThat(KeyValueStore.class.getMethod("put", Object.class, Object.class))
                .isNotNull();
    }
}
