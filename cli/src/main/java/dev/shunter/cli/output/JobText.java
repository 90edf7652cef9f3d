package dev.shunter.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shunter.api.OutputListener;
import dev.shunter.schemas.Text;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.Arrays;
import java.util.function.Consumer;

/** Writes jobs' output: unchanged to a pipe or a file, and to a terminal with its control characters spelled out. */
public final class JobText {
    private final CharsetDecoder decoder = UTF_8.newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
    private final boolean shown;
    private final Consumer<byte[]> stream;

    /** The start of a character that was cut in two. */
    private byte[] pending = new byte[0];

    private boolean afterReturn;
    private boolean inLine;

    /** To standard output. */
    public JobText() {
        this(Terminal.isOutputShown(), Terminal::write);
    }

    private JobText(boolean shown, Consumer<byte[]> stream) {
        this.shown = shown;
        this.stream = stream;
    }

    /** To standard output, for what a job's own terminal shows. */
    public static JobText unchanged() {
        return new JobText(false, Terminal::write);
    }

    public static JobText ofErrors() {
        return new JobText(Terminal.isErrorShown(), Terminal::writeError);
    }

    public void write(byte[] bytes) {
        byte[] out = shown ? forTerminal(bytes).getBytes(UTF_8) : bytes;
        inLine = out.length == 0 ? inLine : out[out.length - 1] != '\n';
        stream.accept(out);
    }

    /** Says in the output itself that some is missing, and on standard error too, unless both are shown. */
    public void markGap(String text) {
        endLine();
        write((Text.printable(OutputListener.markOf(text)) + "\n").getBytes(UTF_8));
        if (!shown) {
            Terminal.note(text);
        }
    }

    /** Before a line of Shunter's own on standard output. */
    public void endLine() {
        if (inLine) {
            write(new byte[] {'\n'});
        }
    }

    /** Before a note or the prompt, which share a terminal with the output. */
    public void endShownLine() {
        if (shown) {
            endLine();
        }
    }

    /** A progress bar's carriage returns become line ends, so that no text can hide another. */
    private String forTerminal(byte[] bytes) {
        ByteBuffer in = ByteBuffer.allocate(pending.length + bytes.length)
                .put(pending)
                .put(bytes)
                .flip();
        CharBuffer chars = CharBuffer.allocate(in.remaining());
        decoder.decode(in, chars, false);
        pending = Arrays.copyOfRange(in.array(), in.position(), in.limit());
        StringBuilder text = new StringBuilder();
        chars.flip().codePoints().forEach(c -> {
            if (c != '\n' || !afterReturn) {
                text.append(
                        switch (c) {
                            case '\r', '\n' -> "\n";
                            case '\t' -> "\t";
                            default -> Text.printable(Character.toString(c));
                        });
            }
            afterReturn = c == '\r';
        });
        return text.toString();
    }
}
