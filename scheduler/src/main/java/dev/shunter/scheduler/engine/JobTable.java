package dev.shunter.scheduler.engine;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.PoolSettings;
import dev.shunter.scheduler.Refusal;
import dev.shunter.scheduler.Traits;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A pool's unfinished jobs by id, with the limits on what they may add up to. */
final class JobTable {
    private final Map<String, Ticket> byId = new HashMap<>();
    private final int maxJobs;
    private final boolean live;
    private long time;
    private long weight;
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

    void checkRoomFor(Job job) {
        if (byId.containsKey(job.id())) {
            throw new Refusal(Refusal.Reason.DUPLICATE, "a job with this id is in the pool and has not finished");
        }
        if (byId.size() >= maxJobs) {
            throw new Refusal(Refusal.Reason.LIMIT, "the pool holds its limit of " + maxJobs + " unfinished jobs");
        }
        if (time + job.times().longest() > Limits.SUM || weight + job.weight() > Limits.SUM) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "the times or weights of the pool's unfinished jobs would add up to more than "
                            + Limits.SUM / 1_000_000);
        }
        if (argumentChars + chars(job) > Limits.ARGUMENT_CHARS) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "the arguments of the pool's unfinished jobs would pass " + Limits.ARGUMENT_CHARS + " characters");
        }
    }

    void add(Ticket ticket) {
        byId.put(ticket.job().id(), ticket);
        count(ticket.job(), 1);
    }

    void remove(Ticket ticket) {
        byId.remove(ticket.job().id());
        count(ticket.job(), -1);
    }

    private void count(Job job, int sign) {
        time += sign * job.times().longest();
        weight += sign * job.weight();
        argumentChars += sign * chars(job);
    }

    /** Roughly the memory that a submitter controls. An absurd number of classes counts like as many arguments. */
    private long chars(Job job) {
        long chars = live ? 16L * Math.max(0, job.times().classes().size() - 16) : 0;
        for (String argument : job.launch().arguments()) {
            chars += argument.length() + 16;
        }
        Traits traits = job.traits();
        return live && traits.kind() != null ? chars + traits.kind().length() : chars;
    }
}
