package dev.shunter.cli;

import dev.shunter.broker.EmbeddedBroker;
import dev.shunter.client.Cluster;
import java.util.concurrent.atomic.AtomicInteger;

/** The one broker that tests share. Each keeps to topics of its own. */
final class TestKafka {
    private static final AtomicInteger PREFIXES = new AtomicInteger();
    private static String servers;

    private TestKafka() {}

    static synchronized Cluster newCluster() {
        if (servers == null) {
            ScratchDirectory data = new ScratchDirectory();
            EmbeddedBroker broker = EmbeddedBroker.start(data.path(), 0);
            Resources resources = new Resources();
            resources.add(data);
            resources.add(broker);
            Runtime.getRuntime().addShutdownHook(new Thread(resources::close));
            servers = broker.bootstrapServers();
        }
        return new Cluster(servers, "test" + PREFIXES.incrementAndGet());
    }

    static String flags(Cluster cluster) {
        return " --bootstrap-server " + cluster.bootstrapServers() + " --topic-prefix " + cluster.prefix() + " ";
    }
}
