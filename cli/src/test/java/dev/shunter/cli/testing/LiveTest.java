package dev.shunter.cli.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shunter.kafka.Cluster;
import dev.shunter.kafka.ClusterException;
import dev.shunter.kafka.Publisher;
import dev.shunter.schemas.Completion;
import dev.shunter.schemas.SubmitJob;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A test with a {@code serve} process, workers that run {@code job.sh}, and the events that result. */
public abstract class LiveTest extends ProcessTest {
    /** Each run notes itself in runs.txt. "hold NAME" then waits until the file NAME exists. */
    private static final String SCRIPT = """
            #!/bin/sh
            echo "$SHUNTER_JOB $SHUNTER_ATTEMPT $SHUNTER_MACHINE" >> runs.txt
            case $1 in
              hold) n=0; while [ ! -e "$2" ] && [ $((n += 1)) -lt 3000 ]; do sleep 0.1; done ;;
              args) shift; printf '[%s]\\n' "$@" ;;
              flaky) echo "attempt $SHUNTER_ATTEMPT"; [ "$SHUNTER_ATTEMPT" -ge "$2" ] || exit 3 ;;
              task) echo "task $SHUNTER_TASK"; [ $((SHUNTER_TASK % 25)) != 0 ] || [ -e "$2" ] || exit 7 ;;
              show) cat "$2"; shift 2; exec "$0" "$@" ;;
              family) (sleep 300 & echo $! >> "$2"); sleep 300 & echo $! >> "$2"; wait ;;
            esac
            """;

    protected Cluster cluster;
    protected EventLog log;

    @BeforeEach
    protected void writeScript() {
        assertThat(write("job.sh", SCRIPT).toFile().setExecutable(true)).isTrue();
    }

    protected Child serve(String flags) {
        if (cluster == null) {
            cluster = TestKafka.newCluster();
        }
        Child serve = shunter("serve --http-port 0 " + flags + TestKafka.flags(cluster))
                .says("ready");
        if (log == null) {
            log = new EventLog(cluster);
        }
        return serve;
    }

    /** Runs a command against this test's cluster. */
    protected Child client(String line, String... afterDashes) {
        return client(Build.CURRENT, line, afterDashes);
    }

    protected Child client(Build build, String line, String... afterDashes) {
        return shunter(build, line + TestKafka.flags(cluster) + (afterDashes.length > 0 ? "--" : ""), afterDashes);
    }

    protected Child worker(String flags) {
        return client("worker --pool p " + flags, "./job.sh").says("Joined");
    }

    protected void send(SpecificRecordBase... records) {
        try (Publisher publisher = new Publisher(cluster)) {
            Stream.of(records).forEach(publisher::send);
        }
    }

    protected static SubmitJob job(String id, String... arguments) {
        return SubmitJob.newBuilder()
                .setPool("p")
                .setJob(id)
                .setTime(Map.of("cpu", 1_000_000L))
                .setArgs(List.of(arguments))
                .build();
    }

    /** Waits until the routers' group has this many members. */
    protected void awaitRouters(int count) {
        await().ignoreException(ClusterException.class)
                .until(() -> routerGroup().members().size() == count);
    }

    protected ConsumerGroupDescription routerGroup() {
        return cluster.await(cluster.admin()
                        .describeConsumerGroups(List.of(cluster.prefix()))
                        .all())
                .get(cluster.prefix());
    }

    /** The job, attempt and machine of each run so far. */
    protected List<String> runs() {
        return read("runs.txt").lines().toList();
    }

    protected Completion completionOf(String job) {
        return log.awaitOne(Completion.class, completion -> completion.getJob().equals(job));
    }

    /** A zombie that nothing reaps has ended too, once its last thread has. */
    protected static boolean hasEnded(String pid) {
        String status = Child.read(Path.of("/proc", pid, "status"));
        return ProcessHandle.of(Long.parseLong(pid)).isEmpty()
                || (status.contains("State:\tZ") && status.contains("Threads:\t1\n"));
    }

    @AfterEach
    protected void disconnect() {
        if (log != null) {
            log.close();
        }
        if (cluster != null) {
            cluster.close();
        }
    }
}
