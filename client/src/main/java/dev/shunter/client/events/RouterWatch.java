package dev.shunter.client.events;

import dev.shunter.api.Listener;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import java.time.Duration;

/** Tells one who is waiting for events when none can come. */
public final class RouterWatch {
    private static final long INTERVAL_NANOS = Duration.ofSeconds(5).toNanos();

    private final Cluster cluster;
    private final Listener listener;
    private long checkedAt = System.nanoTime();
    private boolean wasThere = true;

    public RouterWatch(Cluster cluster, Listener listener) {
        this.cluster = cluster;
        this.listener = listener;
    }

    /** May be called often. It asks the broker only now and then. */
    public void noteIfGone() {
        if (System.nanoTime() - checkedAt < INTERVAL_NANOS) {
            return;
        }
        boolean there;
        try {
            there = cluster.probe().hasRouter().orElse(true);
        } catch (ClusterException e) {
            there = false;
        }
        if (wasThere && !there) {
            listener.note("the router or the broker is away; still waiting");
        }
        wasThere = there;
        checkedAt = System.nanoTime();
    }
}
