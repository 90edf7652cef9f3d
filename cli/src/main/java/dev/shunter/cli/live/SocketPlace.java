package dev.shunter.cli.live;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.cli.LocalSocket;
import dev.shunter.text.FileFaults;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Makes room for the API's socket. */
final class SocketPlace {
    private SocketPlace() {}

    /** The first of these that can be had, or null. A socket only makes commands quicker, so a serve starts without one too. */
    static @Nullable Path firstFree(List<Path> places) {
        for (Path place : places) {
            try {
                return clear(place);
            } catch (IllegalArgumentException e) {
                LoggerFactory.getLogger(SocketPlace.class).debug("No socket at {}", place, e);
            }
        }
        return null;
    }

    /** Throws {@link IllegalArgumentException} unless a socket can now be made there. */
    static Path clear(Path socket) {
        // The path stays as it was given, since a socket's may have only about 100 bytes.
        Path directory = requireNonNullElse(socket.toAbsolutePath().getParent(), socket);
        try {
            if (!Files.exists(directory)) {
                Files.setPosixFilePermissions(
                        Files.createDirectories(directory), PosixFilePermissions.fromString("rwxr-xr-x"));
            }
            if (directory.equals(LocalSocket.own().getParent()) && !LocalSocket.isInOwnDirectory(socket)) {
                throw new IOException("its directory is another user's");
            } else if (LocalSocket.isLive(socket)) {
                throw new IOException("another process listens there");
            } else if (Files.exists(socket)
                    && !Files.readAttributes(socket, BasicFileAttributes.class).isOther()) {
                throw new IOException("a file of that name is in the way");
            }
            Files.deleteIfExists(socket);
            try (ServerSocketChannel trial = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
                trial.bind(UnixDomainSocketAddress.of(socket));
            }
            Files.delete(socket);
            return socket;
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot make the socket " + socket + ": " + FileFaults.inWords(e), e);
        }
    }
}
