package dev.shunter.trace.text;

import dev.shunter.trace.TraceException;

/** Takes what a reader has to say about a file. */
public interface Remarks {
    /** For what the user should know, and does not stop the reading. */
    void note(String note);

    TraceException fault(String cause);

    TraceException fault(long line, String cause);
}
