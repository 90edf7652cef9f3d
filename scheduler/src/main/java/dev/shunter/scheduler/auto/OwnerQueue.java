package dev.shunter.scheduler.auto;

import dev.shunter.scheduler.Share;
import java.util.HashMap;
import java.util.Map;

/** One owner's waiting jobs and slots in one class, under fair shares. {@link FairShares} keeps its fields. */
final class OwnerQueue implements Candidate {
    /** Where its jobs stand. */
    enum State {
        /** None waits, or the owner is at their cap. */
        OUT,
        /** They go by rank. */
        UNDER,
        /** The owner is within a slot of their part, and has had that slot more lately than others. */
        HAD_TURN,
        /** The owner holds their part or more. */
        OVER
    }

    final String name;
    final JobHeap jobs = new JobHeap();
    State state = State.OUT;
    Share share;

    /** Those that its running jobs hold, as are the resources. */
    int slots;

    final Map<String, Long> resources = new HashMap<>();

    /** The largest share of the class among those, in slots. */
    int held;

    /** By the class's clock, when its next turn is, or 0. */
    long turnAt;

    /** That of its best job. */
    long order;

    private final int[] places = new int[1];

    OwnerQueue(String name, Share share) {
        this.name = name;
        this.share = share;
    }

    /** By what they hold for their share, and then by their turns. */
    static int byHolding(OwnerQueue one, OwnerQueue other) {
        int order =
                Long.compare((long) one.held * other.share.thousandths(), (long) other.held * one.share.thousandths());
        return order != 0 ? order : byTurn(one, other);
    }

    static int byTurn(OwnerQueue one, OwnerQueue other) {
        return one.turnAt != other.turnAt ? Long.compare(one.turnAt, other.turnAt) : one.name.compareTo(other.name);
    }

    @Override
    public int[] places() {
        return places;
    }

    @Override
    public long order() {
        return order;
    }
}
