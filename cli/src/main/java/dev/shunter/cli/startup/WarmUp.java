package dev.shunter.cli.startup;

import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.api.Submission;
import dev.shunter.api.jobs.JobSpec;
import dev.shunter.api.json.JsonText;
import dev.shunter.api.json.SpecJson;
import dev.shunter.cli.ClusterOptions;
import dev.shunter.cli.LocalSocket;
import dev.shunter.cli.UpFiles;
import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import dev.shunter.text.Figures;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Sets up a command's client on another core, while the command line is being read. */
public final class WarmUp {

    private WarmUp() {}

    /** Takes the command line, or null for a command that always speaks to Kafka. */
    public static void start(@Nullable List<String> words) {
        // Otherwise Java opens a hundred jars in search of another.
        if (System.getProperty("os.name").equals("Linux")) {
            System.getProperties()
                    .putIfAbsent("java.nio.channels.spi.SelectorProvider", "sun.nio.ch.EPollSelectorProvider");
        }
        if (Runtime.getRuntime().availableProcessors() == 1) {
            return;
        }
        if (words == null || ClusterOptions.seemsToUseKafka(words)) {
            // The logger complains on standard error if another thread uses it while it is being set up.
            LoggerFactory.getILoggerFactory();
            inBackground(WarmUp::loadKafka);
            inBackground(BareMBeanServer::install);
        } else {
            inBackground(
                    () -> loadApi(words.get(0).equals("submit") || words.get(0).equals("run")));
        }
    }

    private static void inBackground(Runnable task) {
        Thread thread = new Thread(task, "warm-up");
        thread.setDaemon(true);
        // The command meets the same fault, if it matters, and reports it properly.
        thread.setUncaughtExceptionHandler(
                (unused, error) -> LoggerFactory.getLogger(WarmUp.class).debug("Cannot warm up", error));
        thread.start();
    }

    /** In the order in which a command needs them. */
    private static void loadKafka() {
        Records.types(Topic.STATUS);
        ConsumerConfig.configNames();
        AdminClientConfig.configNames();
        ProducerConfig.configNames();
    }

    /** Loads the classes in the order in which a command needs them. */
    private static void loadApi(boolean submits) {
        LocalSocket.isLive(requireNonNullElseGet(LocalSocket.named(), UpFiles::socket));
        JsonText.read(JsonText.write(
                submits
                        ? SpecJson.of(Submission.of(JobSpec.of("any")))
                        : Map.of("any", Figures.format("%,d %.1f", 1, 1.0))));
    }
}
