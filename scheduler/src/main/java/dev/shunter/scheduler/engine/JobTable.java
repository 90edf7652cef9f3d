package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Resources;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A pool's unfinished jobs by id, with the limits on what they may add up to. */
final class JobTable {
    private final Map<String, Ticket> byId = new HashMap<>();

    /** How many jobs have each launch's settings. An array's all have the same. */
    private final Map<Map<String, String>, Integer> launches = new HashMap<>();

    /** How many each owner has, in a live pool. */
    private final Map<String, Integer> byOwner = new HashMap<>();

    private final int maxJobs;
    private final boolean live;
    private long time;
    private long weight;
    private long breadth;
    private long argumentChars;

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

    void checkRoomFor(Job job) {
        if (byId.containsKey(job.id())) {
            throw new Refusal(Refusal.Reason.DUPLICATE, "a job with this id is in the pool and has not finished");
        }
        if (byId.size() >= maxJobs) {
            throw new Refusal(Refusal.Reason.LIMIT, "the pool holds its limit of " + maxJobs + " unfinished jobs");
        }
        checkSums(job.times().longest(), job.weight());
        Map<String, String> settings = job.launch().settings();
        checkChars(Limits.charsOf(job, live) + (launches.containsKey(settings) ? 0 : Limits.charsOf(settings)));
    }

    void checkChars(long more) {
        if (argumentChars + more > Limits.ARGUMENT_CHARS) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "the arguments of the pool's unfinished jobs would pass " + Limits.ARGUMENT_CHARS + " characters");
        }
    }

    void checkSums(long moreTime, long moreWeight) {
        if (time + moreTime > Limits.SUM || weight + moreWeight > Limits.SUM) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "the times or weights of the pool's unfinished jobs would add up to more than "
                            + Limits.SUM / 1_000_000);
        }
    }

    void add(Ticket ticket) {
        byId.put(ticket.job().id(), ticket);
        count(ticket, 1);
    }

    void remove(Ticket ticket) {
        byId.remove(ticket.job().id());
        count(ticket, -1);
    }

    Map<String, Integer> byOwner() {
        return byOwner;
    }

    private void count(Ticket ticket, int sign) {
        Job job = ticket.job();
        if (live) {
            CountMaps.add(byOwner, ticket.owner(), sign);
        }
        time += sign * job.times().longest();
        weight += sign * job.weight();
        breadth += sign * breadthOf(ticket);
        argumentChars += sign * Limits.charsOf(job, live);
        Map<String, String> settings = job.launch().settings();
        if (!settings.isEmpty()) {
            int jobs = CountMaps.add(launches, settings, sign);
            argumentChars += jobs == 0 || jobs == sign ? sign * Limits.charsOf(settings) : 0;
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
        return argumentChars;
    }
}
