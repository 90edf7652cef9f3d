package dev.shunter.scheduler;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A stored entry that is neither a machine nor a job.  */
public sealed interface Note {
    /** Unique in its pool. */
    String name();

    /**
     * A class's queue under {@code auto}.
     *
     * @param number that of the class's first machine. Its waiting jobs name it as their machine
     * @param lookAt when its idle machines next look for work
     * @param looksAbroad whether they then look at other classes' jobs too
     * @param turnAt when the jobs that have waited longest get their next turn
     * @param lastOwner who had the last turn
     * @param further its other reservations, by worker. Only jobs that choose their workers lead to more than one
     */
    record Queue(
            String machineClass,
            int number,
            long lookAt,
            boolean looksAbroad,
            long turnAt,
            String lastOwner,
            @Nullable Reservation reservation,
            Map<String, Reservation> further)
            implements Note {
        @Override
        public String name() {
            return nameOf(machineClass);
        }

        public static String nameOf(String machineClass) {
            return "queue " + machineClass;
        }
    }

    /**
     * Whether a pool under {@code auto} is shared fairly among its owners, and what an administrator has set for some.
     *
     * @param owners those whose share is not the usual one
     */
    record Shares(boolean fair, Map<String, Share> owners) implements Note {
        public static final String NAME = "shares";
        public static final Shares NONE = new Shares(false, Map.of());

        public Shares {
            owners = Map.copyOf(owners);
            if (owners.size() > Limits.SHARES) {
                throw new IllegalArgumentException(
                        "at most " + Limits.SHARES + " owners can have a share or a cap of their own");
            }
        }

        @Override
        public String name() {
            return NAME;
        }

        /** Jobs with no owner count as those of the empty name. */
        public Share of(String owner) {
            return owners.getOrDefault(owner, Share.USUAL);
        }

        public Shares with(String owner, Share share) {
            Map<String, Share> all = new HashMap<>(owners);
            all.compute(
                    Limits.checkName("the owner", owner), (unused, old) -> share.equals(Share.USUAL) ? null : share);
            return new Shares(fair, all);
        }
    }

    /**
     * What an administrator has set for a live pool's jobs. 0 stands for none.
     *
     * @param partitions further names for the pool, in Slurm's commands
     */
    record Rules(long defaultTimeLimit, long maxTimeLimit, long defaultMemoryPerSlot, List<String> partitions)
            implements Note {
        public static final String NAME = "rules";
        public static final Rules NONE = new Rules(0, 0, 0, List.of());

        public Rules {
            Limits.checkRange("the default time limit", defaultTimeLimit, Limits.RUN_TIME);
            Limits.checkRange("the longest time limit", maxTimeLimit, Limits.RUN_TIME);
            partitions = partitions.stream()
                    .distinct()
                    .map(name -> Limits.checkName("a partition's name", name))
                    .toList();
            if (maxTimeLimit > 0 && defaultTimeLimit > maxTimeLimit) {
                throw new IllegalArgumentException("the default time limit would be longer than the maximum");
            } else if (defaultMemoryPerSlot != 0
                    && (defaultMemoryPerSlot < Limits.LEAST_MEMORY || defaultMemoryPerSlot > Limits.AMOUNT)) {
                throw new IllegalArgumentException(
                        "the default memory for each slot must be from 1M to 100T, or 0 for none");
            } else if (partitions.size() > Limits.PARTITIONS) {
                throw new IllegalArgumentException("a pool can have " + Limits.PARTITIONS + " partition names at most");
            }
        }

        @Override
        public String name() {
            return NAME;
        }

        /** The limit of a job that gives none. */
        public long usualTimeLimit() {
            return defaultTimeLimit > 0 ? defaultTimeLimit : maxTimeLimit;
        }
    }

    /**
     * An administrator's order that the worker of this name takes no jobs. Times are microseconds of Unix time.
     *
     * @param by the administrator, if known
     * @param from when it begins. Until then, the worker takes only jobs that should end in time
     */
    record Pause(String worker, String reason, @Nullable String by, long from, boolean begun) implements Note {
        public Pause {
            WorkerNames.check(worker);
            Ties.checkBegin(from);
            if (!reason.isEmpty()) {
                Limits.checkName("the reason", reason, Limits.REASON_BYTES);
            }
            if (by != null) {
                Limits.checkName("the user", by);
            }
        }

        @Override
        public String name() {
            return "pause " + worker;
        }

        public String describe() {
            return reason.isEmpty() ? "paused" : "paused (" + reason + ")";
        }
    }

    /** A worker whose lease has lapsed, by its name, with what it had. The time is in microseconds of Unix time. */
    record Lost(String worker, String machineClass, int slots, long memory, long gpus, long time) implements Note {
        @Override
        public String name() {
            return "lost " + worker;
        }
    }

    /** The worker of this id has drained its own slots, which an administrator cannot undo. */
    record Leaving(String worker) implements Note {
        @Override
        public String name() {
            return "leaving " + worker;
        }
    }

    /**
     * Under fair shares, when an owner who has taken more than their part of a class may do so again.
     *
     * @param owner null for the class's clock, by which the others' times go
     */
    record Turn(String machineClass, @Nullable String owner, long time) implements Note {
        @Override
        public String name() {
            return nameOf(machineClass, owner);
        }

        public static String nameOf(String machineClass, @Nullable String owner) {
            return "turn " + machineClass + (owner == null ? "" : "\n" + owner);
        }
    }

    /**
     * Room that is being kept for a wide job.
     *
     * @param job its arrival number
     * @param time by when the worker should have that room
     * @param byAge whether the job got it for having waited longest
     */
    record Reservation(long job, String worker, long time, boolean byAge, long madeAt) {}

    /**
     * How a worker's runs have gone.
     *
     * @param recent a bit for each of its last {@code recentRuns} first attempts, set for a failure
     * @param streak how many jobs in a row it has failed, the last at {@code failedAt}
     * @param group the kind, or else the owner, that those share, if they do
     * @param confirmed whether such a job has since succeeded elsewhere
     * @param pauses how often its next pause is doubled
     * @param witness while it is set aside for failures, until {@code backAt}: the worker that fared better
     * @param fault what it has said is wrong with it
     */
    record Worker(
            String worker,
            long succeeded,
            long failed,
            int recent,
            int recentRuns,
            int streak,
            long failedAt,
            @Nullable String group,
            boolean confirmed,
            int pauses,
            long backAt,
            @Nullable String witness,
            @Nullable String fault)
            implements Note {
        @Override
        public String name() {
            return nameOf(worker);
        }

        public static String nameOf(String worker) {
            return "worker " + worker;
        }
    }

    /**
     * How far an {@linkplain Ties array} has come. A job that runs again is no longer counted as ended.
     *
     * @param size how many jobs its submitter announced
     * @param failed with those that timed out
     * @param afterHash of the ids that its jobs come after
     */
    record Tally(String array, int size, long accepted, long succeeded, long failed, long cancelled, int afterHash)
            implements Note {

        @Override
        public String name() {
            return "array " + array;
        }

        public long ended() {
            return succeeded + failed + cancelled;
        }

        /** Whether all its jobs have come, and ended. */
        public boolean isOver() {
            return accepted >= size && ended() == accepted;
        }
    }

    /**
     * The most jobs of an array that may run at once, for as long as it has an unfinished one.
     *
     * @param limit 0 once it has been lifted
     */
    record Throttle(String array, int limit) implements Note {
        @Override
        public String name() {
            return "throttle " + array;
        }
    }

    /**
     * The end of a job or an array, until all the jobs that come after it have been told.
     *
     * @param failure what went wrong, or null for a success
     */
    record Verdict(String id, @Nullable String failure) implements Note {
        @Override
        public String name() {
            return nameOf(id);
        }

        public static String nameOf(String id) {
            return "verdict " + id;
        }
    }

    /**
     * A change to many jobs that has not been made to all of them yet.
     *
     * @param fromArrival the jobs that came before this have had their turn
     */
    record Sweep(Selector jobs, Change change, long fromArrival) implements Note {
        public static final String NAME = "sweep";

        @Override
        public String name() {
            return NAME;
        }
    }

    /**
     * The time that a job loses by a stop.
     *
     * @param given whether the pool was opened with it. Otherwise it is learnt
     * @param stops those that it was learnt from
     */
    record StopCost(long time, boolean given, int stops) implements Note {
        public static final String NAME = "stop-cost";

        @Override
        public String name() {
            return NAME;
        }
    }

    /** A running mean and variance of logarithms, in which the last few samples count most. */
    record Trend(long count, double mean, double variance) {}

    /**
     * What has been learnt of the whole pool.
     *
     * @param runTimes of all its runs, as are the sizes and the times for a unit of size
     * @param errors of the estimates for kinds that had run before
     * @param slowness for each class, against a kind's usual time
     */
    record PoolHistory(Trend runTimes, Trend sizes, Trend unitTimes, Trend errors, Map<String, Trend> slowness)
            implements Note {
        public static final String NAME = "history";

        @Override
        public String name() {
            return NAME;
        }
    }

    /**
     * What has been learnt of one owner's jobs of one kind, or of one owner. An owner's {@code unitTimes} and {@code classes} are of its jobs
     * with no kind.
     *
     * @param lastUse its place in the order of use, by which the pool forgets
     * @param usualSize that of its first job, for an estimate before any has run
     * @param runTimes of an owner's runs of any kind, whatever their size
     * @param unitTimes of run time over size, less each class's slowness
     * @param otherwise the estimate in force for the classes that are not listed, as {@link ClassHistory} gives one
     * @param owner for a kind, whose runs of it these are
     */
    record History(
            boolean ofKind,
            String label,
            long lastUse,
            double usualSize,
            Trend runTimes,
            Trend unitTimes,
            int otherwise,
            Map<String, ClassHistory> classes,
            @Nullable RecentUse use,
            @Nullable String owner)
            implements Note {
        @Override
        public String name() {
            return (ofKind ? "kind " : "owner ") + label + (owner == null ? "" : "\n" + owner);
        }
    }

    /**
     * One kind on one class.
     *
     * @param unitTimes of run time over size
     * @param estimate the one in force: the microseconds for a unit of size are 2 to the power of a 64th of this
     */
    record ClassHistory(Trend unitTimes, long succeeded, long failed, int estimate) {}

    /**
     * What a kind's last ten runs that succeeded have used, the latest last.
     *
     * @param slots those that the latest asked for, as is the memory, which may be 0
     * @param peaks of memory, in bytes
     * @param cores CPU time over run time, in thousandths
     */
    record RecentUse(int slots, long memory, List<Long> peaks, List<Long> cores) {
        private static final int RUNS = 10;

        /** CPU time is counted in hundredths of a second, which says little of a shorter run than this. */
        private static final long SHORTEST = 100_000;

        public static RecentUse after(@Nullable RecentUse before, JobNeeds asked, Usage used, long runTime) {
            return new RecentUse(
                    asked.slots(),
                    asked.resources().amountOf(Resources.MEMORY),
                    append(before == null ? List.of() : before.peaks, used.peakMemory()),
                    append(
                            before == null ? List.of() : before.cores,
                            Math.round(1000.0 * used.cpuTime() / Math.max(SHORTEST, runTime))));
        }

        private static List<Long> append(List<Long> last, long next) {
            return Stream.concat(last.stream().skip(last.size() < RUNS ? 0 : 1), Stream.of(next))
                    .toList();
        }
    }
}
