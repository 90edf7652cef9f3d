package dev.shunter.host;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;

/** This computer's name, without its domain. */
public final class HostName {
    private static final int MOST_CHARS = 40;

    private HostName() {}

    public static String get() {
        String name = whole().replaceFirst("\\..*", "");
        return name.isEmpty() ? "localhost" : name.substring(0, Math.min(name.length(), MOST_CHARS));
    }

    /** Java's own way asks the name service, which may be slow, or not know this computer. */
    private static String whole() {
        try {
            Path linux = Path.of("/proc/sys/kernel/hostname");
            return Files.isReadable(linux)
                    ? String.join("", Files.readAllLines(linux))
                    : InetAddress.getLocalHost().getHostName();
        } catch (IOException e) {
            return "";
        }
    }
}
