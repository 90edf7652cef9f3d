package dev.shunter.api.stream;

/** Carries frames to the other ends of streams. It keeps their order, and may lose or repeat any. */
@FunctionalInterface
public interface Link extends AutoCloseable {
    void send(Frame frame);

    /** False while it is known to carry nothing, so that silence says nothing about the other end. */
    default boolean isUp() {
        return true;
    }

    @Override
    default void close() {}
}
