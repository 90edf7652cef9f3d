package dev.shunter.cli.testing;

import static org.awaitility.Awaitility.await;

import dev.shunter.api.ShunterClient;
import dev.shunter.cli.Closer;
import dev.shunter.cli.ScratchDirectory;
import dev.shunter.client.kafka.KafkaShunterClient;
import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.KafkaSettings;
import dev.shunter.schemas.Codec;
import dev.shunter.streams.Router;
import dev.shunter.streams.RouterSettings;
import dev.shunter.streams.TopicSettings;
import dev.shunter.worker.Worker;
import dev.shunter.worker.WorkerSettings;
import dev.shunter.worker.hardware.Hardware;
import dev.shunter.worker.logs.LogSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;

/** A router and its workers on threads of the test's own process, over the shared broker. They start far sooner than processes. */
public final class InProcess implements AutoCloseable {
    /** A job's first argument is a line for the shell, which runs in the test's directory. */
    private static final String SHELL = "cd \"$0\" && exec sh -c \"$@\"";

    private final Closer resources = new Closer();
    private final Path directory = resources.add(new ScratchDirectory()).path();
    private final Cluster cluster = resources.add(TestKafka.newCluster());
    private final Duration duplicateWindow;
    private Router router;

    private boolean keepsLeftovers;

    public InProcess(Duration duplicateWindow) {
        this.duplicateWindow = duplicateWindow;
        startRouter();
        resources.add(() -> router.close());
    }

    public void startRouter() {
        router = Router.start(
                cluster,
                new RouterSettings(
                        directory.resolve("state"),
                        Codec.AVRO,
                        new TopicSettings(2, null, null),
                        1,
                        RouterSettings.LIVE_COMMIT_INTERVAL,
                        duplicateWindow));
        await().atMost(Child.PATIENCE).until(router::isReady);
    }

    public void stopRouter() {
        router.close();
    }

    public Cluster cluster() {
        return cluster;
    }

    public Path directory() {
        return directory;
    }

    public ShunterClient client() {
        return resources.add(KafkaShunterClient.connect(
                Map.of("bootstrap.servers", cluster.bootstrapServers(), KafkaSettings.PREFIX, cluster.prefix())));
    }

    /** A further API, on a free port and a socket of its own. */
    public TestApi startApi() {
        return resources.add(new TestApi(cluster, directory));
    }

    /** For the workers that are started from now on. */
    public void keepLeftovers() {
        keepsLeftovers = true;
    }

    /** Its machines are of the class cpu. An interrupt ends it as a fault would. */
    public Thread startWorker(String pool, String name, int slots) {
        return startWorker(pool, name, slots, List.of("sh", "-c", SHELL, directory.toString()));
    }

    /** With this program, or none. */
    public Thread startWorker(String pool, String name, int slots, List<String> program) {
        Worker worker = new Worker(
                cluster,
                new WorkerSettings(
                        pool,
                        "cpu",
                        name,
                        slots,
                        program,
                        new LogSettings(directory.resolve("logs"), null, null, null, 1 << 20),
                        null,
                        keepsLeftovers,
                        Child.PATIENCE,
                        WorkerSettings.Runs.FOR_EVERYONE,
                        Hardware.NONE),
                null);
        FutureTask<Void> work = new FutureTask<>(() -> {
            worker.run();
            return null;
        });
        Thread thread = new Thread(work, "worker " + name);
        thread.start();
        resources.add(() -> {
            thread.interrupt();
            thread.join();
        });
        return thread;
    }

    @Override
    public void close() {
        resources.close();
    }
}
