package dev.shunter.monitor;

import static java.util.Objects.requireNonNull;

import dev.shunter.kafka.Received;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.StopCause;
import dev.shunter.schemas.PoolFacts;
import dev.shunter.schemas.PoolStatus;
import dev.shunter.schemas.PoolTotals;
import dev.shunter.schemas.Rejection;
import dev.shunter.schemas.Requeue;
import dev.shunter.schemas.StopDetails;
import dev.shunter.schemas.WorkerPause;
import dev.shunter.schemas.WorkerResources;
import dev.shunter.text.Figures;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The Prometheus metrics. No label holds a job or a machine, and pools, classes and workers are capped. */
final class Meters implements AutoCloseable {
    static final int MAX_POOLS = 500;
    static final int MAX_CLASSES = 20;
    static final int MAX_WORKERS = 20;
    static final int MAX_RESOURCES = 20;

    private static final List<String> REASONS = Stream.concat(
                    Stream.of("undecodable", "too_large", "inputs_lost", "other"),
                    Stream.of(Refusal.Reason.values())
                            .map(reason -> reason.name().toLowerCase(Locale.ROOT)))
            .toList();
    /** Kafka's names that break Prometheus' rules, and its series for each node, topic, task or store. */
    private static final Pattern UNFIT = Pattern.compile(
            "(?!shunter).*(\\.(ms|ns|sec|secs|seconds)(\\..*)?|\\.(count|sum|info))|kafka\\.(admin|[a-z]+\\.(node|topic|task|state|processor|record\\.cache))\\..*");

    private record Series(String name, Tags tags) {}

    private record Reading(Meter meter, AtomicReference<Double> value) {}

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Map<String, Counter> rejections = new HashMap<>();
    private final Map<String, Counter> stops = new HashMap<>();
    private final Map<Series, Reading> readings = new HashMap<>();
    private final Set<Series> current = new HashSet<>();
    private final long startedAt = System.currentTimeMillis();
    private final ClusterState clusterState;
    private final Health health;
    private @Nullable KafkaStreamsMetrics kafka;

    Meters(ClusterState clusterState, Health health) {
        this.clusterState = clusterState;
        this.health = health;
        registry.config()
                .meterFilter(MeterFilter.deny(id -> id.getName().startsWith("kafka.")
                        && UNFIT.matcher(id.getName()).matches()));
        new JvmMemoryMetrics().bindTo(registry);
        Stream.of(StopCause.Reason.values())
                .map(Figures::word)
                .forEach(reason -> stops.put(
                        reason,
                        Counter.builder("shunter.stops")
                                .description("Runs that were stopped to go on later, since this monitor started.")
                                .tag("reason", reason)
                                .register(registry)));
        REASONS.forEach(reason -> rejections.put(
                reason,
                Counter.builder("shunter.rejections")
                        .description("Inputs rejected since this monitor started.")
                        .tag("reason", reason)
                        .register(registry)));
    }

    synchronized void add(KafkaStreamsMetrics metrics) {
        kafka = metrics;
        metrics.bindTo(registry);
    }

    void count(Received event) {
        StopDetails stop = event.stop();
        if (stop != null && event.record() instanceof Requeue && event.timestamp() >= startedAt) {
            Optional.ofNullable(stops.get(stop.getReason())).ifPresent(Counter::increment);
        }
        if (event.record() instanceof Rejection rejection && event.timestamp() >= startedAt) {
            requireNonNull(rejections.getOrDefault(rejection.getReason(), rejections.get("other")))
                    .increment();
        }
    }

    /** Brings the series in line with the state, dropping those of pools that have gone. */
    synchronized String scrape(long now) {
        current.clear();
        List<PoolFigures> pools = clusterState.pools(now);
        pools.stream()
                .sorted(Comparator.comparing((PoolFigures pool) -> !pool.isLive())
                        .thenComparing(pool -> pool.status().getOpenedAt()))
                .limit(MAX_POOLS)
                .forEach(this::measure);
        gauge(
                "pools.unmeasured",
                "Pools beyond the cap, which have no series.",
                Tags.empty(),
                Math.max(0, pools.size() - MAX_POOLS));
        gauge("broker.up", "Whether a broker answers.", Tags.empty(), health.hasBroker() ? 1 : 0);
        gauge("router.up", "Whether a router is in the consumer group.", Tags.empty(), health.hasRouter() ? 1 : 0);
        DiskSpace disk = health.disk();
        if (disk != null && disk.size() > 0) {
            gauge("disk.free.bytes", "The room that is left on the data directory's disk.", Tags.empty(), (double)
                    disk.free());
            gauge("disk.size.bytes", "The size of that disk.", Tags.empty(), (double) disk.size());
        }
        health.lag()
                .forEach((topic, records) -> gauge(
                        "router.lag.records",
                        "Input records that no router has committed yet.",
                        Tags.of("topic", topic.label()),
                        (double) records));
        readings.entrySet()
                .removeIf(series ->
                        !current.contains(series.getKey()) && registry.remove(series.getValue().meter) != null);
        return registry.scrape();
    }

    private void measure(PoolFigures pool) {
        PoolStatus status = pool.status();
        PoolTotals totals = status.getTotals();
        Tags tags = Tags.of("pool", status.getPool(), "mode", pool.isLive() ? "live" : "replay");
        counter("jobs.accepted", "Jobs taken since the pool opened.", tags, totals.getAccepted());
        Map.of(
                        "succeeded",
                        totals.getSucceeded(),
                        "failed",
                        totals.getFailed(),
                        "timed_out",
                        totals.getTimedOut(),
                        "cancelled",
                        totals.getCancelled())
                .forEach((outcome, jobs) ->
                        counter("jobs.completed", "Final events, by outcome.", tags.and("outcome", outcome), jobs));
        counter("jobs.requeued", "Attempts that were followed by another.", tags, totals.getRequeued());
        counter("pool.rejections", "Inputs that the pool refused.", tags, totals.getRejected());
        counter("machines.lost", "Slots whose worker's lease lapsed.", tags, totals.getMachinesLost());
        Map.of(
                        "queued",
                        pool.report().queued(),
                        "held",
                        (long) status.getHeld(),
                        "dependent",
                        pool.report().dependent(),
                        "running",
                        pool.report().running())
                .forEach((state, jobs) -> gauge(
                        "unfinished.jobs", "Jobs in the pool, by state.", tags.and("state", state), (double) jobs));
        pool.classes().stream().limit(MAX_CLASSES).forEach(kind -> {
            gauge(
                    "class.machines",
                    "Slots, by class and state.",
                    tags.and("class", kind.name(), "state", "busy"),
                    (double) kind.busy());
            gauge(
                    "class.machines",
                    "Slots, by class and state.",
                    tags.and("class", kind.name(), "state", "idle"),
                    (double) (kind.machines() - kind.busy() - kind.setAside()));
            gauge(
                    "class.machines",
                    "Slots, by class and state.",
                    tags.and("class", kind.name(), "state", "set_aside"),
                    (double) kind.setAside());
        });
        measureResources(pool.report().resources().getWorkers(), tags);
        gauge(
                "workers.set.aside",
                "Workers that get no jobs, since they keep failing or are unwell.",
                tags,
                pool.report().workersSetAside().size());
        PoolFacts facts = pool.report().facts();
        gauge("workers.paused", "Workers that an administrator has paused.", tags, (double)
                facts.getPauses().stream().filter(WorkerPause::getBegun).count());
        gauge(
                "workers.lost",
                "Workers that were lost, and have neither returned nor been removed.",
                tags,
                facts.getLost().size());
        facts.getLost().stream()
                .limit(MAX_WORKERS)
                .forEach(worker -> gauge(
                        "worker.lost.timestamp.seconds",
                        "When it was lost.",
                        tags.and("worker", worker.getWorker()),
                        (double) worker.getAt().getEpochSecond()));
        pool.report().troubledWorkers().stream().limit(MAX_WORKERS).forEach(worker -> {
            Tags named = tags.and("worker", worker.getName());
            counter("worker.failures", "Runs that have failed on it since it joined.", named, worker.getFailed());
            gauge("worker.set.aside", "Whether it gets no jobs.", named, worker.getReason() == null ? 0 : 1);
        });
        percentiles("wait.seconds", "From release to first start, of recent jobs.", tags, pool.waits());
        percentiles("flow.time.seconds", "From release to success, of recent jobs.", tags, pool.flows());
    }

    private void measureResources(List<WorkerResources> workers, Tags tags) {
        Map<String, Double> total = new TreeMap<>();
        Map<String, Double> held = new HashMap<>();
        for (WorkerResources worker : workers) {
            worker.getTotal().forEach((name, amount) -> {
                total.merge(name, amount.doubleValue(), Double::sum);
                held.merge(name, worker.getHeld().getOrDefault(name, 0L).doubleValue(), Double::sum);
            });
        }
        total.keySet().stream().limit(MAX_RESOURCES).forEach(name -> {
            gauge(
                    "resource.capacity",
                    "What the workers have. Memory is in bytes.",
                    tags.and("resource", name),
                    requireNonNull(total.get(name)));
            gauge(
                    "resource.held",
                    "What running jobs hold of that.",
                    tags.and("resource", name),
                    requireNonNull(held.get(name)));
        });
    }

    private void percentiles(String name, String help, Tags tags, Durations.Percentiles of) {
        if (of.jobs() > 0) {
            Map.of("50", of.p50(), "90", of.p90(), "99", of.p99())
                    .forEach((percentile, value) -> gauge(name, help, tags.and("percentile", percentile), value));
        }
    }

    private void gauge(String name, String help, Tags tags, double value) {
        set(
                new Series(name, tags),
                value,
                cell -> Gauge.builder("shunter." + name, cell, AtomicReference::get)
                        .description(help)
                        .tags(tags)
                        .register(registry));
    }

    private void counter(String name, String help, Tags tags, long value) {
        set(
                new Series(name, tags),
                (double) value,
                cell -> FunctionCounter.builder("shunter." + name, cell, AtomicReference::get)
                        .description(help)
                        .tags(tags)
                        .register(registry));
    }

    private void set(Series series, double value, Function<AtomicReference<Double>, Meter> register) {
        current.add(series);
        readings.computeIfAbsent(series, unused -> {
                    AtomicReference<Double> cell = new AtomicReference<>(value);
                    return new Reading(register.apply(cell), cell);
                })
                .value
                .set(value);
    }

    @Override
    public synchronized void close() {
        if (kafka != null) {
            kafka.close();
        }
        registry.close();
    }
}
