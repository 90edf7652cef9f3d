package dev.shunter.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.host.UserDirectories;
import java.nio.file.Path;

/** What other commands know of {@code up}: its pool and its socket. */
public final class UpFiles {
    /** The pool that it serves. */
    public static final String POOL = "main";

    /** A socket's path may have about 100 bytes. */
    private static final int LONGEST_SOCKET = 100;

    private UpFiles() {}

    public static Path socket() {
        Path inside = UserDirectories.data().resolve(LocalSocket.NAME);
        return inside.toString().getBytes(UTF_8).length <= LONGEST_SOCKET
                ? inside
                : LocalSocket.own()
                        .resolveSibling(Integer.toHexString(inside.toString().hashCode()) + ".sock");
    }

    static boolean isUp() {
        Path socket = socket();
        return LocalSocket.isLive(socket) && LocalSocket.isInOwnDirectory(socket);
    }
}
