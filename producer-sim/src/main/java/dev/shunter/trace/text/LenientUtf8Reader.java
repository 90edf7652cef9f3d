package dev.shunter.trace.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;

/** Reads UTF-8, and takes bytes that are not as Windows-1252, with a note. One pass serves a pipe as well as a file. */
final class LenientUtf8Reader extends Reader {
    private static final Charset WINDOWS = Charset.forName("windows-1252");

    private final InputStream in;
    private final Remarks remarks;
    private final CharsetDecoder decoder = UTF_8.newDecoder();
    private final ByteBuffer bytes = ByteBuffer.allocate(1 << 16).flip();
    private final CharBuffer chars = CharBuffer.allocate(1 << 16).flip();
    private boolean ended;

    LenientUtf8Reader(InputStream in, Remarks remarks) {
        this.in = in;
        this.remarks = remarks;
    }

    @Override
    public int read(char[] buffer, int offset, int count) throws IOException {
        while (!chars.hasRemaining()) {
            if (ended) {
                return -1;
            }
            refill();
        }
        int taken = Math.min(count, chars.remaining());
        chars.get(buffer, offset, taken);
        return taken;
    }

    /** No byte gives more than one character, so the characters always fit. */
    private void refill() throws IOException {
        byte[] more = in.readNBytes(bytes.compact().remaining());
        ended = more.length == 0;
        bytes.put(more).flip();
        chars.clear();
        while (decoder.decode(bytes, chars, ended).isError()) {
            remarks.note("it is not UTF-8, so it was read as Windows-1252; name another encoding with --encoding");
            chars.put(new String(new byte[] {bytes.get()}, WINDOWS));
        }
        chars.flip();
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
