package dev.shunter.host;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where Shunter keeps the files of the account that runs it: in that account's XDG directories. */
public final class UserDirectories {

    /** Begins the names under which Slurm's commands keep variables from their installation, since some tools remove the real ones. */
    public static final String INSTALLED = "SHUNTER_INSTALLED_";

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

    /** For what can be made again. Null if the user has turned that off. */
    public static @Nullable Path cache() {
        String given = System.getenv("SHUNTER_CACHE");
        if (given == null || given.isEmpty()) {
            return under("XDG_CACHE_HOME", ".cache");
        }
        return given.startsWith("/") ? Path.of(given) : null;
    }

    private static Path under(String variable, String usual) {
        String given = System.getenv().getOrDefault(variable, System.getenv(INSTALLED + variable));
        return (given != null && given.startsWith("/") ? Path.of(given) : home().resolve(usual)).resolve("shunter");
    }
}
