package dev.shunter.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;

/** Where {@code up} keeps its files: in the user's XDG directories. */
public final class UpFiles {
    /** The pool that it serves. */
    public static final String POOL = "main";

    /** A socket's path may have about 100 bytes. */
    private static final int LONGEST_SOCKET = 100;

    private UpFiles() {}

    /** A data directory, as that of {@code serve}. */
    public static Path data() {
        return under("XDG_DATA_HOME", ".local/share");
    }

    /** For logs. */
    public static Path state() {
        return under("XDG_STATE_HOME", ".local/state");
    }

    public static Path home() {
        String home = System.getenv("HOME");
        return Path.of(home != null && home.startsWith("/") ? home : System.getProperty("user.home"));
    }

    public static Path socket() {
        Path inside = data().resolve(LocalSocket.NAME);
        return inside.toString().getBytes(UTF_8).length <= LONGEST_SOCKET
                ? inside
                : LocalSocket.own()
                        .resolveSibling(Integer.toHexString(inside.toString().hashCode()) + ".sock");
    }

    static boolean isUp() {
        Path socket = socket();
        return LocalSocket.isLive(socket) && LocalSocket.isInOwnDirectory(socket);
    }

    private static Path under(String variable, String usual) {
        String given = System.getenv(variable);
        return (given != null && given.startsWith("/") ? Path.of(given) : home().resolve(usual)).resolve("shunter");
    }
}
