package dev.shunter.cli;

import dev.shunter.monitor.DiskSpace;
import dev.shunter.monitor.LocalRouter;
import dev.shunter.streams.Router;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import java.nio.file.Path;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;

/** Shows a router to the monitor beside it. Neither knows the other. */
public record MonitoredRouter(Router router, Path dataDirectory) implements LocalRouter {
    @Override
    public boolean isReady() {
        return router.isReady();
    }

    @Override
    public @Nullable String failure() {
        Router.Stall stall = router.stall();
        if (stall != null && !stall.mayPass()) {
            return "the router is not routing: " + stall.reason();
        }
        return router.hasFailed() ? "the router has failed" : null;
    }

    @Override
    public @Nullable String problem() {
        Router.Stall stall = router.stall();
        if (router.isReady() && stall == null) {
            return null;
        }
        return "the router is not ready: " + (stall != null ? stall.reason() : "Kafka Streams is " + router.state());
    }

    @Override
    public DiskSpace disk() {
        return DiskSpace.of(dataDirectory);
    }

    @Override
    public KafkaStreamsMetrics metrics(ScheduledExecutorService refresher) {
        return router.metrics(refresher);
    }
}
