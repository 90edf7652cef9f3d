package dev.shunter.scheduler.auto;

import static java.util.Objects.requireNonNull;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Resources;
import java.util.HashMap;
import java.util.Map;

/** What one class's workers have of each resource, and so how large a part of the class a job or an owner takes. */
final class Capacity {
    private static final class Total {
        /** These two leave out the workers that have no limit. */
        long amount;

        int slots;

        int hostsWithSomeFree;
    }

    private final Map<String, Total> totals = new HashMap<>();
    private int slots;
    private long version;

    int slots() {
        return slots;
    }

    /** It rises whenever a slot comes or goes. */
    long version() {
        return version;
    }

    /** A worker with these resources has gone from one number of slots to another. */
    void resize(Resources worker, int from, int to) {
        slots += to - from;
        version++;
        for (int i = 0; i < worker.size(); i++) {
            Total total = totals.computeIfAbsent(worker.name(i), unused -> new Total());
            if (worker.amount(i) != Resources.UNLIMITED) {
                total.amount += (Integer.signum(to) - Integer.signum(from)) * worker.amount(i);
                total.slots += to - from;
            }
        }
    }

    /** One more or one fewer of the workers has some of it free. */
    void countFree(String resource, int sign) {
        requireNonNull(totals.get(resource)).hostsWithSomeFree += sign;
    }

    /** Whether some of each is free, if not on one worker. The class must have them all.  */
    boolean hasSomeOfEach(Resources needed) {
        for (int i = 0; i < needed.size(); i++) {
            if (requireNonNull(totals.get(needed.name(i))).hostsWithSomeFree == 0) {
                return false;
            }
        }
        return true;
    }

    /** A job's largest share of a worker, in slots. Of each resource, it goes by the workers that have some. */
    double widthOf(JobNeeds needs) {
        double width = needs.slots();
        Resources needed = needs.resources();
        for (int i = 0; i < needed.size(); i++) {
            Total total = totals.get(needed.name(i));
            if (total != null && total.amount > 0) {
                width = Math.max(width, total.slots * Math.min(1, (double) needed.amount(i) / total.amount));
            }
        }
        return width;
    }

    /** This much as a share of all that the class has, in slots. */
    int inSlots(String resource, long amount) {
        Total total = totals.get(resource);
        return total == null || total.amount == 0
                ? 0
                : (int) Math.round(slots * Math.min(1, (double) amount / total.amount));
    }
}
