package dev.shunter.worker.hardware;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Reads the small files of /proc and /sys. One that is missing or closed to this user is empty. */
public final class KernelFiles {
    private KernelFiles() {}

    /** Without the line's end. */
    public static String read(Path file) {
        try (InputStream in = new FileInputStream(file.toFile())) {
            return new String(in.readAllBytes(), ISO_8859_1).stripTrailing();
        } catch (IOException e) {
            return "";
        }
    }

    /** Those in a directory, or none if it cannot be listed. */
    public static Stream<String> names(Path directory) {
        return Stream.ofNullable(directory.toFile().list()).flatMap(Stream::of);
    }

    static long number(Path file, long otherwise) {
        String text = read(file);
        return text.matches("\\d{1,18}") ? Long.parseLong(text) : otherwise;
    }

    /** The number on the line that begins so, as in "MemTotal:  16384 kB", or -1. */
    public static long field(String text, String key) {
        int at = text.startsWith(key) ? 0 : text.indexOf('\n' + key) + 1;
        if (!text.startsWith(key, at)) {
            return -1;
        }
        long value = 0;
        for (int i = at + key.length(); i < text.length() && text.charAt(i) != '\n'; i++) {
            value = Character.isDigit(text.charAt(i)) ? 10 * value + (text.charAt(i) - '0') : value;
        }
        return value;
    }
}
