package dev.shunter.cli.live;

import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.HttpOptions;
import dev.shunter.cli.Interrupts;
import dev.shunter.cli.Resources;
import dev.shunter.cli.output.Terminal;
import dev.shunter.client.Cluster;
import dev.shunter.monitor.HttpSettings;
import dev.shunter.monitor.Monitor;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "Serves a read-only dashboard, a JSON API and Prometheus metrics, from the output topics.",
        footer = {
            "  shunter monitor --http-port 8081",
            "  SHUNTER_HTTP_TOKEN=... shunter monitor --bootstrap-server kafka:9092 --http-host 0.0.0.0"
        })
public final class MonitorCommand implements Callable<Integer> {
    @Mixin
    HttpOptions http;

    @Mixin
    ClusterOptions kafka;

    @Override
    public Integer call() throws InterruptedException {
        HttpSettings settings = http.settings(HttpOptions.USUAL_PORT);
        CountDownLatch stop = Interrupts.latch();
        try (Resources resources = new Resources()) {
            Cluster cluster = resources.add(kafka.connect());
            // Fails if there is no broker. A router may come later.
            boolean routed = cluster.probe().hasRouter().orElse(true);
            Monitor monitor = resources.add(new Monitor(cluster, settings));
            monitor.start(null);
            Terminal.note("dashboard: " + monitor.address() + (routed ? "" : " (no router is running yet)"));
            stop.await();
        }
        return 0;
    }
}
