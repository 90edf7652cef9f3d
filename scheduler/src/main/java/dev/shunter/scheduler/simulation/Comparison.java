package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.scheduler.RunTimes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntConsumer;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Every policy and baseline that can run a workload, and how near they are to the best that any schedule could do with
 * hindsight.
 *
 * @param runs best first
 * @param proofs for {@code paper} and {@code tight}, if they ran
 * @param bounds the floor, the dual-fitting bound if there are proofs, and the price bound
 * @param pricesSettled false if time ran out while the price bound was still being raised
 */
public record Comparison(List<Run> runs, List<Proof> proofs, List<Bound> bounds, boolean pricesSettled) {
    /** The most that there can be. */
    public static final int RUNS = Policy.values().length + Baseline.values().length;

    private static final List<Policy> PROVEN = List.of(Policy.PAPER, Policy.TIGHT);

    /** What one policy or baseline did. */
    public record Run(String policy, boolean isBaseline, Schedule schedule, Summary summary) {}

    /** No schedule does better than this. In seconds. */
    public record Bound(String name, double weightedCompletionTime, double weightedMeanFlowTime) {}

    /**
     * The theorem at work: the objective is at most the sum of costs (Lemma 6), and at most 368/51 times the dual
     * bound (Lemma 7). Both need exact estimates, so where the workload's are not, the policy ran again with them.
     */
    public record Proof(String policy, double objective, double sumOfCosts, double dualBound) {
        public double ratio() {
            return objective == 0 ? 1 : objective / dualBound;
        }
    }

    /**
     * Runs every policy and baseline.
     *
     * @param oldestShare the share of {@code auto}'s time for the oldest jobs
     * @param fair whether {@code auto} shares fairly
     * @param deadline called when work on the price bound begins. What it returns says whether there is time left
     * @param progress told after each run how many are done, of {@link #RUNS}
     */
    public static Comparison of(
            Workload workload,
            double oldestShare,
            boolean fair,
            Supplier<BooleanSupplier> deadline,
            IntConsumer progress) {
        PoolSettings auto =
                PoolSettings.replay(Policy.AUTO, ReleaseFactor.TWO_THIRDS).withOldestShare(oldestShare);
        double weights = sum(workload, job -> 1_000_000);
        double releases = sum(workload, workload::release);
        List<Supplier<Run>> tasks = new ArrayList<>();
        for (Policy policy : workload.isPacked() ? List.of(Policy.AUTO) : List.of(Policy.values())) {
            tasks.add(() -> policy == Policy.AUTO ? run(workload, auto, fair) : run(workload, policy));
        }
        for (Baseline baseline : workload.isPacked() ? List.of(Baseline.BACKFILL) : List.of(Baseline.values())) {
            tasks.add(() -> run(workload, baseline));
        }
        int ranked = tasks.size();
        if (!workload.isExact() && !workload.isPacked()) {
            PROVEN.forEach(policy -> tasks.add(() -> run(workload.withHindsight(), policy)));
        }
        List<Run> all = runAll(tasks, progress);
        List<Run> runs = new ArrayList<>(all.subList(0, ranked));
        List<Run> guides = all.stream()
                .filter(run -> run.schedule.workload().isExact()
                        && PROVEN.stream().anyMatch(policy -> policy.label().equals(run.policy)))
                .collect(Collectors.toCollection(ArrayList::new));
        List<Proof> proofs = guides.stream().map(run -> proof(run, weights)).toList();
        Comparator<Run> byFlow = Comparator.comparingDouble(run -> run.summary.weightedMeanFlowTime());
        runs.sort(byFlow);
        guides.add(runs.get(0));

        PriceBound prices = new PriceBound(Collections.min(guides, byFlow).schedule);

        DoubleUnaryOperator mean = flow -> weights == 0 ? 0 : Math.max(0, flow) / weights;
        double floor = sum(workload, job -> shortestRun(workload, job));
        // With no prices at all, the price bound is the floor.
        double priced = Math.max(floor, prices.raise(deadline.get()));
        List<Bound> bounds = new ArrayList<>(List.of(new Bound("floor", releases + floor, mean.applyAsDouble(floor))));
        proofs.stream()
                .mapToDouble(Proof::dualBound)
                .max()
                .ifPresent(dual -> bounds.add(new Bound("dual fitting", dual, mean.applyAsDouble(dual - releases))));
        bounds.add(new Bound("prices", releases + priced, mean.applyAsDouble(priced)));
        return new Comparison(List.copyOf(runs), proofs, List.copyOf(bounds), prices.isDone());
    }

    public Bound bestBound() {
        return Collections.max(bounds, Comparator.comparingDouble(Bound::weightedMeanFlowTime));
    }

    /** A run's weighted mean flow time over the best bound. */
    public double ratio(Run run) {
        double bound = bestBound().weightedMeanFlowTime;
        return bound == 0 ? 1 : run.summary.weightedMeanFlowTime() / bound;
    }

    /** On all cores. A parallel stream would split the list in halves, and the slow runs are all in the first. */
    private static List<Run> runAll(List<Supplier<Run>> tasks, IntConsumer progress) {
        ExecutorService cores = Executors.newFixedThreadPool(
                Math.min(tasks.size(), Runtime.getRuntime().availableProcessors()));
        try {
            List<Run> runs = new ArrayList<>();
            for (CompletableFuture<Run> run : tasks.stream()
                    .map(task -> CompletableFuture.supplyAsync(task, cores))
                    .toList()) {
                runs.add(run.join());
                progress.accept(Math.min(RUNS, runs.size()));
            }
            return runs;
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } finally {
            cores.shutdownNow();
        }
    }

    private static Run run(Workload workload, Baseline baseline) {
        Schedule schedule = baseline.run(workload);
        return new Run(baseline.label(), true, schedule, Summary.of(schedule));
    }

    private static Run run(Workload workload, Policy policy) {
        return run(workload, PoolSettings.replay(policy, ReleaseFactor.TWO_THIRDS), false);
    }

    private static Run run(Workload workload, PoolSettings settings, boolean fair) {
        Schedule schedule = Simulation.run(workload, settings, fair, completed -> {});
        return new Run(settings.policy().label(), false, schedule, Summary.of(schedule));
    }

    /** Lemma 7 in continuous time, with a = 32/23, b = 16/3 and f = 23/6. */
    private static Proof proof(Run run, double weights) {
        double costs = run.schedule.sumOfCosts();
        double flow = run.summary.weightedMeanFlowTime() * weights;
        return new Proof(
                run.policy, run.summary.weightedCompletionTime(), costs, (costs * 23 / 32 - flow * 3 / 16) * 6 / 23);
    }

    private static long shortestRun(Workload workload, int job) {
        return IntStream.range(0, workload.machines().size())
                .mapToLong(group -> workload.actual(job, group))
                .filter(time -> time != RunTimes.CANNOT_RUN)
                .min()
                .orElseThrow();
    }

    /** Of each job's weight times a time, in weighted seconds. */
    private static double sum(Workload workload, IntToLongFunction time) {
        return IntStream.range(0, workload.size())
                .mapToDouble(job -> workload.weight(job) / 1e6 * (time.applyAsLong(job) / 1e6))
                .sum();
    }
}
