package dev.shunter.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.json.JsonText;
import dev.shunter.schemas.Text;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.stream.Stream;

/** Results go to standard output, and all else to standard error. No control character in users' text reaches either. */
public final class Terminal {
    private static final PrintStream OUT = new PrintStream(new FileOutputStream(FileDescriptor.out), false, UTF_8);
    private static final PrintStream ERR = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);

    private static final int PART_CHARS = 32 << 10;

    private Terminal() {}

    public static void print(String line) {
        OUT.println(Text.printable(line));
    }

    /** Escapes that are safe for a terminal are also valid inside JSON strings. */
    public static void printJson(Object value) {
        print(JsonText.write(value));
    }

    /** As they are, and in few writes. The caller has made users' text in them printable. */
    public static void printAll(Stream<String> lines) {
        StringBuilder part = new StringBuilder();
        for (Iterator<String> left = lines.iterator(); left.hasNext() && !(part.isEmpty() && isOutputClosed()); ) {
            if (part.append(left.next()).append('\n').length() >= PART_CHARS || !left.hasNext()) {
                write(part.toString().getBytes(UTF_8));
                part.setLength(0);
            }
        }
    }

    static void write(byte[] bytes) {
        OUT.write(bytes, 0, bytes.length);
    }

    static void writeError(byte[] bytes) {
        ERR.write(bytes, 0, bytes.length);
    }

    /** Whether the reader of standard output has gone, as after {@code | head}. */
    public static boolean isOutputClosed() {
        return OUT.checkError();
    }

    public static boolean isErrorClosed() {
        return ERR.checkError();
    }

    /** Whether results were lost, as on a full disk. A reader that has gone did not want them. */
    public static boolean hasLostOutput() {
        return OUT.checkError() && !isOutputAPipe();
    }

    private static boolean isOutputAPipe() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/1")).toString().matches("(pipe|socket):.*");
        } catch (IOException e) {
            return !Files.isRegularFile(Path.of("/dev/stdout"));
        }
    }

    public static void note(String message) {
        printError("shunter: " + message);
    }

    /** With nothing in front. */
    public static void printError(String line) {
        ERR.println(Text.printable(line));
    }

    /** A line of a job's own output. */
    public static void relay(String line) {
        ERR.println("| " + Text.printable(line.replace("\t", "    ")));
    }

    public static void error(String message) {
        note("error: " + message);
    }

    public static boolean isInputTyped() {
        return Boolean.getBoolean("shunter.terminal.input");
    }

    public static boolean isOutputShown() {
        return Boolean.getBoolean("shunter.terminal");
    }

    public static boolean isErrorShown() {
        return Boolean.getBoolean("shunter.terminal.errors");
    }

    /** The launcher says, since Java can tell only whether standard input and output are both terminals. */
    static boolean showsProgress() {
        return Boolean.getBoolean("shunter.progress");
    }
}
