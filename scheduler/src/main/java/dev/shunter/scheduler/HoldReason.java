package dev.shunter.scheduler;

/** Which of its {@link Ties} keeps a job from the policy. */
public enum HoldReason {
    /** It waits to be released. */
    USER,
    BEGIN,
    SINGLETON,
    THROTTLE
}
