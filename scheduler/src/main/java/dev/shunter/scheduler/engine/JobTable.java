package dev.shunter.scheduler.engine;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.WorkerNames;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A pool's unfinished jobs by id, with the limits on what they may add up to. */
final class JobTable {
    /** What some jobs add up to. */
    private static final class Sums {
        int jobs;
        long time;
        long weight;
        long chars;

        /** How many jobs have each launch's settings, which count once. An array's all have the same. */
        final Map<Map<String, String>, Integer> launches = new HashMap<>();

        final Map<WorkerNames, Integer> choices = new HashMap<>();

        void add(Job job, long jobChars, int sign) {
            jobs += sign;
            time += sign * job.times().longest();
            weight += sign * job.weight();
            chars += sign * jobChars;
        }
    }

    private final Map<String, Ticket> byId = new HashMap<>();
    private final Sums all = new Sums();

    /** A replay pool counts all its jobs as one owner's. */
    private final Map<String, Sums> byOwner = new HashMap<>();

    private final int maxJobs;
    private final boolean live;
    private long breadth;

    JobTable(PoolSettings settings) {
        this.maxJobs = settings.maxJobs();
        this.live = settings.live();
    }

    Collection<Ticket> tickets() {
        return byId.values();
    }

    int size() {
        return byId.size();
    }

    @Nullable
    Ticket get(String id) {
        return byId.get(id);
    }

    Ticket require(String id) {
        Ticket ticket = byId.get(id);
        if (ticket == null) {
            throw new Refusal(Refusal.Reason.UNKNOWN_JOB, "the pool has no unfinished job with this id");
        }
        return ticket;
    }

    void change(Ticket ticket, Job changed) {
        count(ticket, -1);
        ticket.become(changed);
        count(ticket, 1);
    }

    /** @param copies how many such jobs are about to come. An array that cannot fit is thus refused whole */
    void checkRoomFor(Job job, int copies) {
        if (byId.containsKey(job.id())) {
            throw new Refusal(Refusal.Reason.DUPLICATE, "a job with this id is in the pool and has not finished");
        } else if (byId.size() + copies > maxJobs) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "the pool " + (copies > 1 ? "would pass" : "holds") + " its limit of " + maxJobs
                            + " unfinished jobs");
        }
        Sums own = sumsOf(job);
        if (isOrdinary(job)) {
            Limits.checkLeavesRoom(own.jobs + copies - 1, maxJobs - byId.size() - copies, "unfinished jobs");
        }
        checkSums(job, (double) copies * job.times().longest(), (double) copies * job.weight());
        Map<String, String> settings = job.launch().settings();
        checkChars(
                job,
                Limits.charsOf(job, live)
                        + (settings.isEmpty() || own.launches.containsKey(settings) ? 0 : Limits.charsOf(settings)));
        JobNeeds needs = job.traits().needs();
        if (needs.choosesWorkers()
                && own.choices.size() >= Limits.WORKER_CHOICES
                && !own.choices.containsKey(needs.workers())) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "one owner's unfinished jobs can choose their workers in " + Limits.WORKER_CHOICES
                            + " different ways at most");
        }
    }

    /** For more characters in this job, or in others of its owner. */
    void checkChars(Job job, long more) {
        if (all.chars + more > Limits.ARGUMENT_CHARS) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "the arguments of the pool's unfinished jobs would pass " + Limits.ARGUMENT_CHARS + " characters");
        } else if (more > 0 && isOrdinary(job)) {
            Limits.checkLeavesRoom(
                    (double) sumsOf(job).chars,
                    (double) (Limits.ARGUMENT_CHARS - all.chars - more),
                    "the length of arguments");
        }
    }

    /** For more time and weight in this job, or in others of its owner. No real work comes near this limit, so administrators must leave room too. */
    void checkSums(Job job, double moreTime, double moreWeight) {
        double timeLeft = (double) (Limits.SUM - all.time) - moreTime;
        double weightLeft = (double) (Limits.SUM - all.weight) - moreWeight;
        if (timeLeft < 0 || weightLeft < 0) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "the times or weights of the pool's unfinished jobs would add up to more than "
                            + Limits.SUM / 1_000_000);
        }
        if (live && moreTime > 0) {
            Limits.checkLeavesRoom((double) sumsOf(job).time + moreTime, timeLeft, "the sum of times");
        }
        if (live && moreWeight > 0) {
            Limits.checkLeavesRoom((double) sumsOf(job).weight + moreWeight, weightLeft, "the sum of weights");
        }
    }

    private static boolean isOrdinary(Job job) {
        return job.traits().needs().user() != null;
    }

    private String ownerOf(Job job) {
        return live ? requireNonNullElse(job.traits().owner(), "") : "";
    }

    private Sums sumsOf(Job job) {
        return requireNonNullElseGet(byOwner.get(ownerOf(job)), Sums::new);
    }

    void add(Ticket ticket) {
        byId.put(ticket.job().id(), ticket);
        count(ticket, 1);
    }

    void remove(Ticket ticket) {
        byId.remove(ticket.job().id());
        count(ticket, -1);
    }

    /** Those who have jobs in a live pool. */
    Set<String> owners() {
        return live ? byOwner.keySet() : Set.of();
    }

    int countOf(String owner) {
        Sums own = byOwner.get(owner);
        return own == null ? 0 : own.jobs;
    }

    private void count(Ticket ticket, int sign) {
        Job job = ticket.job();
        Sums own = byOwner.computeIfAbsent(ownerOf(job), unused -> new Sums());
        long chars = Limits.charsOf(job, live);
        Map<String, String> settings = job.launch().settings();
        if (!settings.isEmpty()) {
            int jobs = CountMaps.add(own.launches, settings, sign);
            chars += jobs == 0 || jobs == sign ? Limits.charsOf(settings) : 0;
        }
        if (ticket.needs().choosesWorkers()) {
            CountMaps.add(own.choices, ticket.needs().workers(), sign);
        }
        own.add(job, chars, sign);
        all.add(job, chars, sign);
        breadth += sign * breadthOf(ticket);
        if (own.jobs == 0) {
            byOwner.remove(ownerOf(job));
        }
    }

    /** A job's slots, or its GPUs if those are more. */
    static long breadthOf(Ticket ticket) {
        return Math.max(ticket.slots(), ticket.needs().resources().amountOf(Resources.GPUS));
    }

    /** There must be a job. */
    double meanBreadth() {
        return (double) breadth / byId.size();
    }

    long argumentChars() {
        return all.chars;
    }
}
