package dev.shunter.cli.traces;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.pools.PoolInfo;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.output.TerminalListener;
import dev.shunter.client.events.RouterWatch;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.streams.Router;
import dev.shunter.streams.RouterSettings;
import org.jspecify.annotations.Nullable;

/**
 * Sees to it that a replay has a router. One that is there already does the work, since joining its group would move
 * its live pools.
 */
final class ReplayRouter implements AutoCloseable {
    private final Cluster cluster;
    private final RouterSettings settings;
    private final RouterWatch others;
    private @Nullable Router own;

    /** Throws {@link ClusterException} if there is no broker. */
    ReplayRouter(Cluster cluster, RouterSettings settings, boolean brokerIsNew) {
        this.cluster = cluster;
        this.settings = settings;
        this.others = new RouterWatch(cluster, new TerminalListener());
        if (brokerIsNew || !cluster.probe().hasRouter().orElse(true)) {
            own = Router.start(cluster, settings);
        }
    }

    /** For when no event has come for a while. The router that was there may have been another replay's. */
    void check() {
        if (own != null) {
            own.check();
        } else if (isAbandoned()) {
            own = Router.start(cluster, settings);
        } else {
            others.noteIfGone();
        }
    }

    /** Where there are live pools, their router is only restarting, and they are not this command's to take. */
    private boolean isAbandoned() {
        try {
            return !cluster.probe().hasRouter().orElse(true) && !hasLivePool();
        } catch (ClusterException e) {
            // A broker that is away is waited for.
            return false;
        }
    }

    private boolean hasLivePool() {
        try (ShunterClient client =
                ClusterOptions.clientOf(cluster.bootstrapServers(), cluster.prefix(), cluster.settings())) {
            return client.pools().stream().anyMatch(pool -> pool.live() && pool.phase() != PoolInfo.Phase.CLOSED);
        }
    }

    @Override
    public void close() {
        if (own != null) {
            own.close();
        }
    }
}
