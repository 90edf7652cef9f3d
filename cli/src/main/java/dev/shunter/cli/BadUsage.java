package dev.shunter.cli;

/** Options that are each sound, but not together. The user is sent to the command's help. */
public final class BadUsage extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public BadUsage(String message) {
        super(message);
    }
}
