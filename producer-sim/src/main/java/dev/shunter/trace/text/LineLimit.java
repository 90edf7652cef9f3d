package dev.shunter.trace.text;

import java.io.IOException;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;

/** Refuses an endless line before a reader has gathered it in memory. */
final class LineLimit extends Reader {
    private static final int MAX_CHARS = 1 << 20;

    private final Reader source;
    private final Remarks remarks;
    private boolean enforced = true;
    private long line = 1;
    private int length;

    LineLimit(Reader source, Remarks remarks) {
        this.source = source;
        this.remarks = remarks;
    }

    /** For a reader that does not gather lines. */
    void lift() {
        enforced = false;
    }

    @Override
    public int read(char[] buffer, int offset, int count) throws IOException {
        int read;
        try {
            read = source.read(buffer, offset, count);
        } catch (CharacterCodingException e) {
            throw remarks.fault("from line " + line
                    + " on, it is not text in the encoding that it was read with; name the right one with --encoding");
        }
        for (int i = offset; i < offset + read; i++) {
            if (buffer[i] == '\n' || buffer[i] == '\r') {
                line += buffer[i] == '\n' ? 1 : 0;
                length = 0;
            } else if (enforced && ++length > MAX_CHARS) {
                throw remarks.fault(line, "the line is longer than the limit of " + MAX_CHARS + " characters");
            }
        }
        return read;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
