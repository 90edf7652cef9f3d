package dev.shunter.api;

/** Takes jobs' output. Where some of it is missing, a {@linkplain #note note} says so. */
@FunctionalInterface
public interface OutputListener extends Listener {
    void write(byte[] bytes);

    /** In an array's output, what follows is this run's. Its name is its job's id, and its attempt if that is not the first. */
    default void begin(String run) {}
}
