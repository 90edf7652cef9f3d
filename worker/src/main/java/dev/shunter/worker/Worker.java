package dev.shunter.worker;

import dev.shunter.client.Cluster;
import dev.shunter.client.ClusterException;
import dev.shunter.client.From;
import dev.shunter.client.Publisher;
import dev.shunter.client.TopicReader;
import dev.shunter.schemas.Drain;
import dev.shunter.schemas.Finished;
import dev.shunter.schemas.Heartbeat;
import dev.shunter.schemas.Join;
import dev.shunter.schemas.Leave;
import dev.shunter.schemas.MachineChange;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.Stop;
import dev.shunter.schemas.Text;
import dev.shunter.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Joins a live pool with one machine for each slot, and runs what the router orders. It obeys only orders that carry
 * its id, and takes a new id each time that it joins, so it never acts on an order from before a restart.
 */
public final class Worker {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    private static final Duration POLL = Duration.ofMillis(100);
    /** How long a worker that is leaving waits for a broker to take its last reports. */
    private static final Duration LAST_WORDS = Duration.ofMinutes(1);

    private static final int BEATS_PER_LEASE = 5;

    private final Cluster cluster;
    private final WorkerSettings settings;
    private final Program program;
    private final JobLogs logs;
    private volatile boolean stopAsked;

    /** Throws {@link IllegalArgumentException} if the program or the log directory is not usable. */
    public Worker(Cluster cluster, WorkerSettings settings) {
        this.cluster = cluster;
        this.settings = settings;
        this.program = new Program(settings.command());
        this.logs = new JobLogs(settings.logDirectory(), settings.pool());
    }

    /** Has it finish what is running and hand back the rest. Any thread may call this. */
    public void stop() {
        stopAsked = true;
    }

    /** Returns when it has been stopped or drained, or its pool has closed. Throws {@link ClusterException}. */
    public void run() throws InterruptedException {
        try (TopicReader reader =
                new TopicReader(cluster, List.of(Topic.STARTS, Topic.REJECTIONS), settings.pool(), From.NOW)) {
            cluster.requireRouter();
            Publisher publisher = new Publisher(cluster);
            Shift shift = new Shift(publisher);
            try {
                shift.work(reader);
            } finally {
                shift.abandon();
                publisher.close(shift.everJoined ? LAST_WORDS : Cluster.PATIENCE.dividedBy(6));
            }
        }
    }

    /** All that changes while the worker runs. Only the thread that called {@link Worker#run} touches it. */
    private final class Shift {
        private final Publisher publisher;
        private final List<Run> runs = new ArrayList<>();
        /** The machines that it holds, or has asked for. */
        private final Set<String> machines = new LinkedHashSet<>(settings.machines());

        private final Set<String> draining = new HashSet<>();
        private volatile @Nullable RecordMetadata joinRecord;
        private String id = "";
        private boolean joined;
        private boolean everJoined;
        private boolean leaving;
        private boolean replaced;
        private long beatNanos = Duration.ofSeconds(1).toNanos();
        private long beatAt;

        Shift(Publisher publisher) {
            this.publisher = publisher;
        }

        void work(TopicReader reader) {
            join();
            long deadline = System.nanoTime() + Cluster.PATIENCE.toNanos();
            while (!runs.isEmpty() || !(machines.isEmpty() || leaving)) {
                List<SpecificRecordBase> events = new ArrayList<>();
                reader.poll(POLL, (partition, event) -> events.add(event.record()));
                if (stopAsked && !leaving) {
                    handBack();
                }
                // After a pause, the news that it was lost may be right behind orders that are long void.
                boolean lost = events.stream()
                        .anyMatch(event -> event instanceof MachineChange change
                                && isMine(change.getWorker())
                                && change.getChange().equals("lost"));
                events.stream()
                        .filter(event -> !(lost && event instanceof Start))
                        .forEach(this::obey);
                if (lost) {
                    rejoin();
                }
                runs.removeIf(Run::isOver);
                beat();
                if (!everJoined && System.nanoTime() - deadline > 0) {
                    throw new ClusterException("no router answered the request to join pool '" + settings.pool() + "'");
                }
            }
            if (replaced) {
                throw new ClusterException("another worker has joined under the name '" + settings.name() + "'");
            }
        }

        private void join() {
            id = UUID.randomUUID().toString();
            joined = false;
            publisher.send(
                    Topic.REPORTS,
                    new Join(settings.pool(), id, settings.machineClass(), List.copyOf(machines)),
                    at -> joinRecord = at);
        }

        private void obey(SpecificRecordBase event) {
            if (event instanceof Start order && isMine(order.getWorker()) && !leaving) {
                runs.add(new Run(order, program, logs, this::report));
            } else if (event instanceof Stop stop && isMine(stop.getWorker())) {
                runsOn(stop.getMachine())
                        .filter(run -> run.order.getJob().equals(stop.getJob()))
                        .forEach(Run::cancel);
            } else if (event instanceof MachineChange change && isMine(change.getWorker())) {
                note(change);
            } else if (event instanceof Rejection rejection && isOfJoin(rejection)) {
                throw new ClusterException("the router refused this worker: " + rejection.getMessage());
            }
        }

        private void note(MachineChange change) {
            switch (change.getChange()) {
                case "joined" -> {
                    if (!joined) {
                        LOG.info(
                                "Joined pool {} with {} {} machine(s) named {}-N",
                                Text.printable(settings.pool()),
                                machines.size(),
                                Text.printable(settings.machineClass()),
                                Text.printable(settings.name()));
                    }
                    joined = true;
                    everJoined = true;
                    beatNanos = change.getLease() * 1000 / BEATS_PER_LEASE;
                }
                case "draining" -> draining.add(change.getMachine());
                case "lost" -> {}
                default -> {
                    LOG.info(
                            "Machine {} is out of the pool: {}",
                            Text.printable(change.getMachine()),
                            Text.printable(change.getChange()));
                    machines.remove(change.getMachine());
                    replaced |= change.getChange().equals("replaced");
                    runsOn(change.getMachine()).forEach(Run::kill);
                }
            }
        }

        private void rejoin() {
            LOG.warn("The lease lapsed, and the router has given this worker's jobs to others");
            runs.forEach(Run::kill);
            machines.removeAll(draining);
            if (!leaving && !machines.isEmpty()) {
                join();
            }
        }

        /** An idle machine leaves outright, which also hands back a start that is on its way to it. */
        private void handBack() {
            leaving = true;
            runs.removeIf(Run::isOver);
            LOG.info("Leaving, once {} running job(s) have finished", runs.size());
            publisher.send(Topic.REPORTS, new Drain(settings.pool(), id, List.copyOf(machines)), at -> {});
            publisher.send(new Leave(
                    settings.pool(),
                    id,
                    machines.stream()
                            .filter(machine -> runsOn(machine).findAny().isEmpty())
                            .toList()));
        }

        private void beat() {
            publisher.check();
            if (System.nanoTime() - beatAt >= beatNanos || beatAt == 0) {
                beatAt = System.nanoTime();
                publisher.send(new Heartbeat(settings.pool(), id));
            }
        }

        /** On a run's own thread. */
        private void report(Finished finished) {
            LOG.info(
                    "Job {} attempt {} {}",
                    Text.printable(finished.getJob()),
                    finished.getAttempt(),
                    finished.getOutcome().name().toLowerCase(Locale.ROOT));
            try {
                publisher.send(finished);
            } catch (ClusterException e) {
                // The next heartbeat finds the same failure, and ends the worker with it.
                LOG.debug("Cannot report", e);
            }
        }

        /** Leaves no process behind, and no machine in the pool for the rest of its lease. */
        void abandon() throws InterruptedException {
            runs.forEach(Run::kill);
            for (Run run : runs) {
                run.awaitEnd();
            }
            try {
                publisher.send(new Leave(settings.pool(), id, settings.machines()));
            } catch (ClusterException e) {
                LOG.debug("Cannot leave", e);
            }
        }

        private Stream<Run> runsOn(String machine) {
            return runs.stream().filter(run -> run.order.getMachine().equals(machine) && isMine(run.order.getWorker()));
        }

        private boolean isMine(@Nullable String worker) {
            return id.equals(worker);
        }

        private boolean isOfJoin(Rejection rejection) {
            RecordMetadata at = joinRecord;
            return at != null
                    && rejection.getTopic().equals(at.topic())
                    && rejection.getPartition() == at.partition()
                    && rejection.getOffset() == at.offset();
        }
    }
}
