package dev.shunter.trace;

/** Takes what a reader has to say about a file. */
interface Remarks {
    /** For what the user should know, and does not stop the reading. */
    void note(String note);

    TraceException fault(String cause);

    TraceException fault(long line, String cause);
}
