package dev.shunter.scheduler.queues;

/** What a {@link RatioQueue} knows of an entry. It does not change while the entry is in one. */
public abstract class Ranked {
    final long weight;
    final long time;
    final long order;
    final long earliest;

    /**
     * @param order settles equal ratios: the lower goes first. No two in a queue have the same
     * @param earliest before then, {@link RatioQueue#bestAt} passes it over
     */
    protected Ranked(long weight, long time, long order, long earliest) {
        this.weight = weight;
        this.time = time;
        this.order = order;
        this.earliest = earliest;
    }

    public final long weight() {
        return weight;
    }

    public final long time() {
        return time;
    }

    public final long order() {
        return order;
    }
}
