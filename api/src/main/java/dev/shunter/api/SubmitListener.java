package dev.shunter.api;

/** Hears the answer for each job of a submission or a rerun. */
public interface SubmitListener extends Listener {
    SubmitListener NONE = new SubmitListener() {};

    default void answered(Answer answer) {}

    /** All have had their answers. A submission that waits now does so. */
    default void submitted(Submission.Result result) {}

    /** A rerun is about to send its first job. Keep this {@linkplain Rerun#token token} until the rerun has returned. */
    default void tokenIssued(String token) {}
}
