package dev.shunter.host;

import java.nio.file.Path;

/** Where Shunter keeps the files of the account that runs it: in that account's XDG directories. */
public final class UserDirectories {

    private UserDirectories() {}

    public static Path home() {
        String home = System.getenv("HOME");
        return Path.of(home != null && home.startsWith("/") ? home : System.getProperty("user.home"));
    }

    /** The data directory of {@code up}. */
    public static Path data() {
        return under("XDG_DATA_HOME", ".local/share");
    }

    /** For logs, and for what one command leaves for the next. */
    public static Path state() {
        return under("XDG_STATE_HOME", ".local/state");
    }

    private static Path under(String variable, String usual) {
        String given = System.getenv(variable);
        return (given != null && given.startsWith("/") ? Path.of(given) : home().resolve(usual)).resolve("shunter");
    }
}
