package dev.shunter.scheduler;

/**
 * What a pool is given by whoever drives it. None of this is saved with the pool.
 *
 * @param timeZero the Unix time, in microseconds, at which a live pool's clock was 0
 */
public record Driver(Event.Listener listener, Archive archive, long timeZero) {}
