package dev.shunter.schemas;

/** Bytes that are not a record of their topic. The message says what is wrong with them. */
public final class WireException extends RuntimeException {
    private static final long serialVersionUID = 1;

    WireException(String message) {
        super(message, null, false, false);
    }
}
