package dev.shunter.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.host.HostName;
import dev.shunter.host.PrivateFiles;
import dev.shunter.host.UserDirectories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How a user's commands, workers and programs get into that user's own servers with no file or password.
 *
 * <p>A server keeps its owner's Kafka settings in its data directory, and leaves links to them in the owner's state directory.
 * The settings trust only that server's certificate, so another account that takes its port later learns nothing.
 */
public final class OwnServers {

    /** The setting that holds the {@link #identityOf} the server's process. */
    public static final String PROCESS = "shunter.server.process";

    /** The name of the link to {@code up}. Another is named after each broker's port. */
    public static final String UP = "up";

    /** The name of the link to the {@code serve} whose socket commands find by themselves. */
    public static final String SERVE = "serve";

    private static final Set<String> LOOPBACK = Set.of("localhost", "127.0.0.1");

    /** Its place in /proc/PID/stat, after the program's name. */
    private static final int START_TIME = 19;

    private OwnServers() {}

    /** Makes the link of this name lead to these settings. */
    public static void link(String name, Path settings) throws IOException {
        PrivateFiles.directory(UserDirectories.state());
        PrivateFiles.link(linkNamed(name), settings.toAbsolutePath());
    }

    /** The settings for a command that names no cluster, or null if the user has neither an {@code up} nor a {@code serve} running. */
    public static @Nullable Map<String, String> running() {
        for (String name : List.of(UP, SERVE)) {
            Map<String, String> settings = read(name);
            String process = settings.remove(PROCESS);
            if (process != null && process.equals(identityOf(Long.parseLong(process.split(" ", 2)[0])))) {
                return settings;
            }
        }
        return null;
    }

    /** The settings that log in to the user's broker at this address. Empty if they have had none there, or only an open one. */
    static Map<String, String> loginAt(String address) {
        String host = address.replaceFirst(":\\d+$", "");
        if (host.equals(address)) {
            return Map.of();
        }
        String port = address.substring(host.length() + 1);
        Map<String, String> settings = read(port);
        String own = requireNonNullElse(settings.remove("bootstrap.servers"), "");
        settings.remove(PROCESS);
        boolean same = own.equals(address) || (own.endsWith(":" + port) && LOOPBACK.contains(host));
        return same ? settings : Map.of();
    }

    /** A process's id and, on Linux, the boot and the moment at which it started, since ids are used again. Empty if it has ended. */
    public static String identityOf(long pid) {
        if (ProcessHandle.of(pid).isEmpty()) {
            return "";
        }
        try {
            String stat = Files.readString(Path.of("/proc", Long.toString(pid), "stat"), ISO_8859_1);
            String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
            String boot =
                    Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip();
            return fields[0].equals("Z") ? "" : pid + " " + boot + " " + fields[START_TIME];
        } catch (IOException notLinux) {
            return Long.toString(pid);
        }
    }

    private static Map<String, String> read(String name) {
        Path link = linkNamed(name);
        return new HashMap<>(
                Files.isReadable(link) ? KafkaSettings.load(link, Map.of()).all() : Map.of());
    }

    /** Several computers may share the user's home. */
    private static Path linkNamed(String name) {
        return UserDirectories.state().resolve("servers").resolve(name + "@" + HostName.get());
    }
}
