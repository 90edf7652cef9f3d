package dev.shunter.cli.startup;

import dev.shunter.schemas.Records;
import dev.shunter.schemas.Topic;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.slf4j.LoggerFactory;

/** Sets up Avro and Kafka's clients on another core, while the command line is being read. */
public final class WarmUp {
    private WarmUp() {}

    public static void start() {
        if (Runtime.getRuntime().availableProcessors() > 1) {
            // The logger complains on standard error if another thread uses it while it is being set up.
            LoggerFactory.getILoggerFactory();
            inBackground(WarmUp::load);
            inBackground(BareMBeanServer::install);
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
    private static void load() {

        Records.types(Topic.STATUS);
        ConsumerConfig.configNames();
        AdminClientConfig.configNames();
        ProducerConfig.configNames();
    }
}
