package dev.shunter.monitor;

import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;

/** A router in the monitor's own process, of which it can then say more than the topics do. */
public interface LocalRouter {
    /** Whether it holds its share of the pools, with their state restored. */
    boolean isReady();

    /** What is wrong with it that will not pass by itself, or null. */
    @Nullable
    String failure();

    /** Why it is not routing just now, or null. */
    @Nullable
    String problem();

    DiskSpace disk();

    KafkaStreamsMetrics metrics(ScheduledExecutorService refresher);
}
