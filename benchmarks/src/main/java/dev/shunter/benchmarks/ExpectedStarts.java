package dev.shunter.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.shunter.client.jobs.Outlook;
import dev.shunter.client.pools.PoolReport;
import dev.shunter.kafka.Received;
import dev.shunter.records.ListedJob;
import dev.shunter.scheduler.Event;
import dev.shunter.scheduler.JobView;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Note;
import dev.shunter.scheduler.Offer;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.Pool;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.PoolView;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.Result;
import dev.shunter.scheduler.simulation.Workload;
import dev.shunter.schemas.Codec;
import dev.shunter.schemas.KindEstimate;
import dev.shunter.schemas.ShareDetails;
import dev.shunter.schemas.Topic;
import dev.shunter.streams.records.JobStatuses;
import dev.shunter.streams.records.Statuses;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.Formats;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * How good expected starts are. It plays a workload's first jobs in a live pool, works out an {@link Outlook} from the records that a router
 * would have written by then, and lets the pool run dry.
 */
final class ExpectedStarts {
    private static final int MOMENTS = 10;
    private static final Result SUCCESS = Result.of(Result.Kind.SUCCEEDED);

    /** A waiting job's wait from that moment on, in seconds. The expected one is NaN if it was unknown. */
    record Wait(double expected, double real) {
        boolean isClose() {
            return Math.abs(expected - real) <= 0.1 * real + 2;
        }
    }

    private final JobStatuses statuses = new JobStatuses("p", 0);
    private final Map<String, ListedJob> listed = new LinkedHashMap<>();
    private final Set<String> changed = new LinkedHashSet<>();
    private final Queue<Event.Started> running = new PriorityQueue<>(Comparator.comparingLong(ExpectedStarts::endOf));
    private final Map<String, Long> starts = new HashMap<>();
    private final Pool pool;

    private ExpectedStarts(List<MachineGroup> machines, Policy policy) {
        pool = Pool.open(PoolSettings.live(policy), List.of(), 0, (sequence, time, event) -> on(event));
        if (policy == Policy.AUTO) {
            pool.share(new Note.Shares(true, Map.of()));
        }
        for (MachineGroup group : machines) {
            for (int first = 0; first < group.count(); first += group.width()) {
                String worker = group.machineClass() + "-" + first;
                pool.join(new Offer(
                        worker,
                        group.machineClass(),
                        IntStream.rangeClosed(1, group.width())
                                .mapToObj(slot -> worker + "-" + slot)
                                .toList(),
                        null,
                        Set.of(),
                        Resources.NONE,
                        null));
            }
        }
    }

    static void report(String trace, String machines) {
        for (TraceOptions.Estimates told : List.of(TraceOptions.Estimates.EXACT, TraceOptions.Estimates.NONE)) {
            TraceOptions options = new TraceOptions(
                    Machines.parse(machines),
                    null,
                    Map.of(),
                    told,
                    null,
                    null,
                    null,
                    null,
                    ZoneOffset.UTC,
                    TraceOptions.Width.CPUS,
                    true,
                    false,
                    true);
            List<Wait> waits = of(Formats.read(Path.of(trace), options).workload(), Policy.AUTO);
            Benchmarks.print(
                    "%s times: of %,d expected starts, %.1f%% are within 10%% of the wait plus 2 s, %.1f%% within a factor of two, and %.1f%% unknown",
                    told == TraceOptions.Estimates.EXACT ? "right" : "learnt",
                    waits.size(),
                    100 * share(waits, Wait::isClose),
                    100
                            * share(
                                    waits,
                                    wait -> wait.expected <= 2 * wait.real + 2 && wait.real <= 2 * wait.expected + 2),
                    100 * share(waits, wait -> Double.isNaN(wait.expected)));
        }
    }

    static double share(List<Wait> waits, Predicate<Wait> test) {
        return (double) waits.stream().filter(test).count() / waits.size();
    }

    /** Of the jobs that wait after each tenth of the workload has arrived. */
    static List<Wait> of(Workload workload, Policy policy) {
        return IntStream.rangeClosed(1, MOMENTS)
                .mapToObj(moment -> new ExpectedStarts(workload.machines(), policy)
                        .after(workload, workload.size() * moment / MOMENTS))
                .flatMap(List::stream)
                .toList();
    }

    private List<Wait> after(Workload workload, int jobs) {
        for (int i = 0; i < jobs; i++) {
            playTo(workload.release(i));
            pool.submit(workload.job(i));
        }
        playTo(pool.clock());
        long now = pool.clock();
        List<ListedJob> unfinished = listed.values().stream()
                .sorted(Comparator.comparing(job -> job.state().isWaiting()))
                .toList();
        PoolView view = pool.view();
        PoolReport status = new PoolReport(new Received(
                Topic.STATUS,
                now / 1000,
                Statuses.of("p", 0, view),
                Statuses.details(view, 0L, false),
                Map.of(),
                null,
                (ShareDetails) Statuses.headers(pool, view).get(Codec.SHARES_HEADER),
                null,
                null,
                null,
                Map.of(),
                null,
                null));
        List<KindEstimate> estimates = pool.estimates().stream()
                .map(estimate -> Statuses.of("p", 0, estimate))
                .toList();
        Outlook outlook = Outlook.of(status, unfinished, List.of(), estimates, Instant.ofEpochMilli(now / 1000));
        playTo(Limits.RELEASE);
        return unfinished.stream()
                .filter(job -> job.state().isWaiting())
                .map(job -> {
                    Instant expected = outlook.start(job.id());
                    return new Wait(
                            expected == null ? Double.NaN : expected.toEpochMilli() / 1e3 - now / 1e6,
                            (requireNonNull(starts.get(job.id())) - now) / 1e6);
                })
                .toList();
    }

    private void playTo(long until) {
        for (long next = pool.clock();
                next <= until;
                next = Math.min(pool.nextStep(), running.isEmpty() ? Long.MAX_VALUE : endOf(running.element()))) {
            pool.advanceTo(next);
            if (!running.isEmpty() && endOf(running.element()) <= next) {
                Event.Started over = running.remove();
                pool.finish(over.run().worker(), over.job().id(), over.attempt(), SUCCESS);
            }
            changed.forEach(id -> listed.compute(id, (unused, old) -> {
                JobView view = pool.view(id);
                return view == null ? null : statuses.of(view, pool.sequence(), pool.clock());
            }));
            changed.clear();
        }
    }

    private void on(Event event) {
        if (event instanceof Event.Assigned assigned) {
            changed.add(assigned.job().id());
        } else if (event instanceof Event.Completed end) {
            changed.add(end.job().id());
        } else if (event instanceof Event.Started start) {
            changed.add(start.job().id());
            running.add(start);
            starts.put(start.job().id(), start.run().start());
        }
    }

    private static long endOf(Event.Started start) {
        return start.run().start() + start.job().times().actual(start.run().machineClass());
    }
}
