package dev.shunter.scheduler.queues;

/**
 * A {@link RatioQueue} as one entry divides it.
 *
 * @param ahead the time of the entries that go before it
 * @param behind the weight of those that go after it
 */
public record Split(long ahead, long behind) {
    static final Split EMPTY = new Split(0, 0);
}
