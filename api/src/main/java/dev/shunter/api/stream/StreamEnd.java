package dev.shunter.api.stream;

import java.util.Locale;
import java.util.stream.Stream;

/** What a worker says in its last chunk. */
public enum StreamEnd {
    /** The run has come to an end of its own, or all of a log has been sent. */
    WHOLE,
    /** The run was broken off and is to start over, or the log lacks a part of the output. */
    CUT,
    /** The worker has no such log. */
    GONE;

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static StreamEnd in(Frame last) {
        return Stream.of(values())
                .filter(end -> end.word().equals(last.text()))
                .findFirst()
                .orElse(GONE);
    }
}
