package dev.shunter.api;

/** Hears how an operation is getting on. It is called on the caller's thread, and only until the operation returns. */
public interface Listener {
    Listener NONE = new Listener() {};

    /** What an operation is busy with. */
    enum Stage {
        SUBMITTING,
        WAITING
    }

    /** In jobs. */
    default void progress(Stage stage, long done, long total) {}

    /** Something that a person would want to know, such as that the router is away. */
    default void note(String text) {}

    /** An event that answers a request, or that is being watched for. */
    default void event(Event event) {}

    /** Asked often while jobs, events or output are being read or waited for. A yes makes the operation return with what it has. */
    default boolean hasEnough() {
        return false;
    }
}
