package dev.shunter.scheduler.simulation;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Jobs in order of release, and the machines to run them on. It is stored by column, so that ten million jobs fit in
 * well under a gigabyte.
 */
public final class Workload {
    private final Builder rows;
    /** The row of each job, or null where the rows came in order of release. */
    private final int @Nullable [] order;

    private final long origin;
    private final boolean hindsight;
    private final long stopCost;
    private final boolean allResumable;

    private Workload(Workload other, boolean hindsight, long stopCost, boolean allResumable) {
        this.allResumable = allResumable;
        this.stopCost = stopCost;
        this.rows = other.rows;
        this.order = other.order;
        this.origin = other.origin;
        this.hindsight = hindsight;
    }

    private Workload(Builder rows, boolean fromFirstRelease) {
        this.rows = rows;
        this.order = rows.sorted
                ? null
                : IntStream.range(0, rows.size)
                        .boxed()
                        .sorted(Comparator.comparingLong(rows.releases::get))
                        .mapToInt(Integer::intValue)
                        .toArray();
        this.hindsight = false;
        this.allResumable = false;
        this.stopCost = PoolSettings.DEFAULT_STOP_COST;
        this.origin = fromFirstRelease && rows.size > 0 ? rows.releases.get(row(0)) : 0;
    }

    public static Workload of(List<MachineGroup> machines, List<Job> jobs) {
        Builder builder = new Builder(machines);
        jobs.forEach(builder::add);
        return builder.build();
    }

    /** These jobs, with their actual times as their estimates. */
    Workload withHindsight() {
        return new Workload(this, true, stopCost, allResumable);
    }

    /** These jobs, where one that is stopped holds its machines for this long and does no work. */
    public Workload withStopCost(long time) {
        return new Workload(this, hindsight, Limits.checkStopCost(time), allResumable);
    }

    /** These jobs, all of them resumable. */
    public Workload allResumable() {
        return new Workload(this, hindsight, stopCost, true);
    }

    public long stopCost() {
        return stopCost;
    }

    /** Whether this policy may stop any of its jobs. */
    public boolean canBeStoppedBy(Policy policy) {
        return policy == Policy.AUTO && (allResumable || rows.traits.anyResumable());
    }

    public List<MachineGroup> machines() {
        return rows.machines;
    }

    public int size() {
        return rows.size;
    }

    /** The job at this place in the order of arrival. Its times follow the order of {@link #machines}. */
    public Job job(int index) {
        Traits traits = rows.traits.get(row(index));
        return job(index, allResumable ? traits.withResumable(true) : traits);
    }

    /** The job at this place in the order of arrival, without its kind, size and owner if the policy has no use for those. */
    public Job job(int index, Policy policy) {
        if (policy == Policy.AUTO) {
            return job(index);
        }
        Traits all = hasUnknownTimes() || isPacked() ? rows.traits.get(row(index)) : Traits.PLAIN;
        return job(index, all.resumable() ? Traits.of(all.kind(), all.size(), all.owner(), all.needs()) : all);
    }

    private Job job(int index, Traits traits) {
        int classes = rows.classes.size();
        long[] expected = new long[classes];
        long[] actual = new long[classes];
        boolean known = true;
        for (int group = 0; group < classes; group++) {
            actual[group] = actual(index, group);
            expected[group] = expected(index, group);
            if (expected[group] == RunTimes.UNKNOWN) {
                known = false;
                expected[group] = actual[group];
            }
        }
        RunTimes times = new RunTimes(rows.classes, expected, actual);
        double scv = rows.maxScv == 0 ? 0 : Double.longBitsToDouble(rows.scvs.get(row(index)));
        return new Job(
                id(index),
                release(index),
                weight(index),
                known ? times : times.hidden(),
                scv,
                JobLaunch.PLAIN,
                traits,
                Ties.NONE);
    }

    public String id(int index) {
        return rows.ids.get(row(index));
    }

    public long release(int index) {
        return rows.releases.get(row(index)) - origin;
    }

    public long weight(int index) {
        return rows.weights.get(row(index));
    }

    public int slots(int index) {
        return needs(index).slots();
    }

    public JobNeeds needs(int index) {
        return rows.traits.needs(row(index));
    }

    /** Whether any job needs more than one machine, or any resources. */
    public boolean isPacked() {
        return rows.traits.largest().isPacked();
    }

    /** Throws {@link Refusal} if the policy cannot run all the jobs. */
    public void checkFor(Policy policy) {
        policy.check(rows.traits.largest());
    }

    /** Whether a job leaves its times to be learnt. */
    public boolean hasUnknownTimes() {
        return rows.unknown && !hindsight;
    }

    Traits traits(int index) {
        return rows.traits.get(row(index));
    }

    /** The expected time on the machines of one group, {@link RunTimes#CANNOT_RUN} or {@link RunTimes#UNKNOWN}. */
    public long expected(int index, int group) {
        return hindsight ? actual(index, group) : rows.expected[group].get(row(index));
    }

    public long actual(int index, int group) {
        return (rows.exact ? rows.expected : rows.actual)[group].get(row(index));
    }

    /** Whether every actual time equals its estimate. */
    public boolean isExact() {
        return rows.exact || hindsight;
    }

    /** The largest squared coefficient of variation that a job states: the paper's Delta. */
    public double maxScv() {
        return rows.maxScv;
    }

    private int row(int index) {
        return order == null ? index : order[index];
    }

    /** Collects jobs in any order. Those with equal releases arrive in the order in which they were added. */
    public static final class Builder {
        private final List<MachineGroup> machines;
        private final List<String> classes;
        private final Ids ids = new Ids();
        private final Longs releases = new Longs();
        private final Longs weights = new Longs();
        private final Longs[] expected;
        // These two stay empty until a job needs them.
        private final Longs[] actual;
        private final Longs scvs = new Longs();

        private final TraitColumns traits = new TraitColumns();
        private int size;
        private boolean unknown;
        private boolean sorted = true;
        private boolean exact = true;
        private double maxScv;

        public Builder(List<MachineGroup> machines) {
            this.machines = MachineGroup.checkPool(machines);
            this.classes = List.copyOf(
                    machines.stream().map(MachineGroup::machineClass).toList());
            this.expected = Stream.generate(Longs::new).limit(classes.size()).toArray(Longs[]::new);
            this.actual = Stream.generate(Longs::new).limit(classes.size()).toArray(Longs[]::new);
        }

        /** How many jobs were added before the one with this id, or -1 if there is none. */
        public int indexOf(String id) {
            return ids.find(id);
        }

        /** Throws {@link Refusal} for an id that was used before, or a job that no machine can run. */
        public void add(Job job) {
            RunTimes times = job.times();
            long[] expectedTimes = new long[classes.size()];
            long[] actualTimes = new long[classes.size()];
            boolean runnable = false;
            for (int group = 0; group < expectedTimes.length; group++) {
                boolean fits = machines.get(group).fits(job.traits().needs());
                expectedTimes[group] = fits ? times.expected(classes.get(group)) : RunTimes.CANNOT_RUN;
                actualTimes[group] = fits ? times.actual(classes.get(group)) : RunTimes.CANNOT_RUN;
                runnable |= actualTimes[group] > 0;
            }
            if (!runnable) {
                throw new Refusal(Refusal.Reason.NO_MACHINE, "no machine can run the job");
            }
            if (size == Limits.JOBS) {
                throw new Refusal(Refusal.Reason.LIMIT, "there are more than " + Limits.JOBS + " jobs");
            }
            if (!ids.add(job.id())) {
                throw new Refusal(Refusal.Reason.DUPLICATE, "the id '" + job.id() + "' is used twice");
            }
            sorted &= size == 0 || releases.get(size - 1) <= job.release();
            releases.add(job.release());
            weights.add(job.weight());
            addTimes(expectedTimes, actualTimes);
            traits.add(job.traits());
            unknown |= !times.isKnown();
            addScv(job.scv());
            size++;
        }

        private void addTimes(long[] expectedTimes, long[] actualTimes) {
            if (exact && !Arrays.equals(expectedTimes, actualTimes)) {
                exact = false;
                for (int group = 0; group < expected.length; group++) {
                    IntStream.range(0, size).mapToLong(expected[group]::get).forEach(actual[group]::add);
                }
            }
            for (int group = 0; group < expected.length; group++) {
                expected[group].add(expectedTimes[group]);
                if (!exact) {
                    actual[group].add(actualTimes[group]);
                }
            }
        }

        private void addScv(double scv) {
            if (maxScv == 0 && scv > 0) {
                IntStream.range(0, size).forEach(row -> scvs.add(0));
            }
            maxScv = Math.max(maxScv, scv);
            if (maxScv > 0) {
                scvs.add(Double.doubleToLongBits(scv));
            }
        }

        /** The builder must not be used afterwards. */
        public Workload build() {
            return new Workload(this, false);
        }

        /** As {@link #build}, with time zero moved to the first release. */
        public Workload buildFromFirstRelease() {
            return new Workload(this, true);
        }
    }
}
