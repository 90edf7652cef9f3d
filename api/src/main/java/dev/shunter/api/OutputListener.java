package dev.shunter.api;

/** Takes jobs' output. */
@FunctionalInterface
public interface OutputListener extends Listener {
    void write(byte[] bytes);

    /** For one who must tell the runs apart. It takes the place of the other. See {@link #begin} for a run's name. */
    default void write(String run, byte[] bytes) {
        write(bytes);
    }

    /** What a run wrote to standard error, if it was submitted with its streams apart. */
    default void writeError(String run, byte[] bytes) {
        write(run, bytes);
    }

    /** In an array's output, what follows is this run's. Its name is its job's id, and its attempt if that is not the first. */
    default void begin(String run) {}

    /** Some of the output belongs here, and cannot be had. The text says which, and why. */
    default void gap(String text) {
        note(text);
    }

    /** The line that stands for a gap in the output itself, so that its two sides are not taken for one line. */
    static String markOf(String gap) {
        return "[shunter: " + gap + "]";
    }
}
