package dev.shunter.cli;

import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import java.time.Duration;

/** Tells a user who is waiting for events when none can come. */
public final class RouterWatch {
    private static final long INTERVAL_NANOS = Duration.ofSeconds(5).toNanos();

    private final Cluster cluster;
    private long checkedAt = System.nanoTime();
    private boolean wasThere = true;

    public RouterWatch(Cluster cluster) {
        this.cluster = cluster;
    }

    /** For a command that has shown what the topics hold. Returns its exit status. */
    public static int warnIfNone(Cluster cluster) {
        if (cluster.hasRouter().orElse(true)) {
            return 0;
        }
        Terminal.error("no router is running, so this is how the last one left things");
        return ExitStatus.FAILED;
    }

    /** May be called often. It asks the broker only now and then. */
    public void noteIfGone() {
        if (System.nanoTime() - checkedAt < INTERVAL_NANOS) {
            return;
        }
        boolean there;
        try {
            there = cluster.hasRouter().orElse(true);
        } catch (ClusterException e) {
            there = false;
        }
        if (wasThere && !there) {
            Terminal.note("the router or the broker is away; still waiting");
        }
        wasThere = there;
        checkedAt = System.nanoTime();
    }
}
