package dev.shunter.scheduler;

/** What can be done to an unfinished job of a live pool. */
public sealed interface Change permits Change.Cancel, Change.Requeue, Change.Reweight, Change.Signal, Update {
    Change CANCEL = new Cancel();
    Change REQUEUE = new Requeue();

    /** Removes a waiting job, or orders a running one to be stopped. */
    record Cancel() implements Change {}

    /** Has a running job stopped, to wait again. It keeps its age and its progress. */
    record Requeue() implements Change {}

    /** Gives a waiting job another weight, and so perhaps another queue. */
    record Reweight(long weight) implements Change {
        public Reweight {
            Limits.checkRange("the weight", weight, Limits.WEIGHT);
        }
    }

    /** Passes a signal on to a running job's worker. The pool does not read the text. */
    record Signal(String signal) implements Change {}
}
