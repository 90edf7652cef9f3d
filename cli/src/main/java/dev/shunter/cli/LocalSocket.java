package dev.shunter.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where the API's Unix socket is. Commands look only in places where no other ordinary account could have put one. */
public final class LocalSocket {
    public static final String VARIABLE = "SHUNTER_SOCKET";
    public static final String NAME = "api.sock";

    /** For every account. Only root, or a service that has been given the directory, can write there. */
    public static final Path SHARED = Path.of("/run/shunter", NAME);

    private LocalSocket() {}

    /** For this account. Unlike the XDG directory for such things, it is the same under cron and after a logout. */
    public static Path own() {
        return Path.of(System.getProperty("java.io.tmpdir"), "shunter-" + System.getProperty("user.name"), NAME);
    }

    /** By the variable, or null. */
    public static @Nullable Path named() {
        String name = System.getenv(VARIABLE);
        return name == null || name.isEmpty() ? null : Path.of(name);
    }

    /** The one that is named, or else the first on which something listens, or null. */
    static @Nullable Path find() {
        Path named = named();
        if (named != null) {
            return named;
        } else if (UpFiles.isUp()) {
            return UpFiles.socket();
        } else if (isInOwnDirectory(own()) && isLive(own())) {
            return own();
        }
        return isLive(SHARED) ? SHARED : null;
    }

    /** A quicker guess. */
    static boolean mayExist() {
        return named() != null
                || UpFiles.socket().toFile().exists()
                || own().toFile().exists()
                || SHARED.toFile().exists();
    }

    public static boolean isInOwnDirectory(Path socket) {
        try {
            return Files.getOwner(requireNonNull(socket.getParent()), LinkOption.NOFOLLOW_LINKS)
                    .getName()
                    .equals(System.getProperty("user.name"));
        } catch (IOException e) {
            return false;
        }
    }

    /** A process that was killed leaves its socket's file behind. */
    public static boolean isLive(Path socket) {
        if (!socket.toFile().exists()) {
            return false;
        }
        try (SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
            return probe.connect(UnixDomainSocketAddress.of(socket));
        } catch (IOException e) {
            return false;
        }
    }
}
