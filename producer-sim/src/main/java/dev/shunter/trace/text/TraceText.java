package dev.shunter.trace.text;

import dev.shunter.schemas.Text;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.jspecify.annotations.Nullable;

/** A trace's characters, whatever it was compressed with and encoded in, and its first lines to tell its format by. */
public final class TraceText {
    /** How far down the first line of data, or the header, may be. */
    public static final int TITLE_LINES = 200;

    private static final int HEAD_CHARS = 1 << 18;
    private static final int MAX_LAYERS = 3;
    private static final String SPREADSHEET = "it is an Excel workbook or another spreadsheet; save it as CSV";

    /** Compressors that are not read, with the command that unpacks each. */
    private static final Map<String, String> UNPACKERS = Map.of(
            CompressorStreamFactory.XZ,
            "xzcat",
            CompressorStreamFactory.BZIP2,
            "bzcat",
            CompressorStreamFactory.ZSTANDARD,
            "zstdcat");

    private final BufferedReader reader;
    private final List<String> head;
    private final LineLimit limit;

    private final Remarks remarks;
    private final List<ZipInputStream> archives;

    private TraceText(Reader characters, List<ZipInputStream> archives, Remarks remarks) throws IOException {
        this.limit = new LineLimit(characters, remarks);
        this.reader = new BufferedReader(limit, HEAD_CHARS + 1);
        this.archives = archives;
        this.remarks = remarks;
        reader.mark(1);
        if (reader.read() != '\ufeff') {
            reader.reset();
        }
        reader.mark(HEAD_CHARS + 1);
        CharBuffer start = CharBuffer.allocate(HEAD_CHARS);
        boolean more = true;
        while (more && start.hasRemaining()) {
            more = reader.read(start) > 0;
        }
        reader.reset();
        String text = start.flip().toString();
        if (text.indexOf('\0') >= 0) {
            throw remarks.fault(
                    "it holds a NUL byte, so it is not text; a trace may be compressed with gzip or zip, but nothing else");
        }
        this.head = text.lines().toList();
    }

    public static TraceText open(InputStream source, @Nullable Charset encoding, Remarks remarks) throws IOException {
        List<ZipInputStream> archives = new ArrayList<>();
        BufferedInputStream in = new BufferedInputStream(source);
        for (int layer = 0; layer < MAX_LAYERS; layer++) {
            if (compressorOf(in).equals(CompressorStreamFactory.GZIP)) {
                in = new BufferedInputStream(new GZIPInputStream(withMore(in), 1 << 16));
            } else if (peek(in).startsWith("504b0304")) {
                ZipInputStream zip = new ZipInputStream(in, StandardCharsets.ISO_8859_1);
                String entry = nextFile(zip);
                if (entry == null || entry.matches("mimetype|\\[Content_Types].xml|(xl|_rels|docProps)/.*")) {
                    throw remarks.fault(entry == null ? "the zip archive holds no file" : SPREADSHEET);
                }
                archives.add(zip);
                in = new BufferedInputStream(zip);
            }
        }
        String compressor = compressorOf(in);
        if (UNPACKERS.containsKey(compressor)) {
            throw remarks.fault("it is compressed with " + compressor + "; unpack it first, or pipe it in from "
                    + UNPACKERS.get(compressor));
        } else if (peek(in).equals("d0cf11e0")) {
            throw remarks.fault(SPREADSHEET);
        }
        Charset charset = encoding != null ? encoding : wideCharset(peek(in));
        return new TraceText(
                charset == null ? new LenientUtf8Reader(in, remarks) : new InputStreamReader(in, charset.newDecoder()),
                archives,
                remarks);
    }

    public BufferedReader reader() {
        return reader;
    }

    /** The first lines, which are still to be read. */
    public List<String> head() {
        return head;
    }

    /** For a reader that does not gather lines. */
    public void allowLongLines() {
        limit.lift();
    }

    /** The first that is not blank, trimmed, or an empty string. */
    public String firstLine() {
        return head.stream()
                .map(Blanks::trim)
                .filter(line -> !line.isEmpty())
                .findFirst()
                .orElse("");
    }

    /** Reads up to the end of the header, which is on this line, counted from 1. */
    public void skipHeader(int header) throws IOException {
        if (head.stream().limit(header - 1).anyMatch(line -> line.codePoints().anyMatch(Character::isLetterOrDigit))) {
            remarks.note("took line " + header + " as the header, and what is above it as a title");
        }
        for (int i = 0; i < header; i++) {
            reader.readLine();
        }
    }

    /** The first of the title's lines that passes this test once it is trimmed, counted from 1, or 0. */
    public int find(Predicate<String> test) {
        return IntStream.range(0, Math.min(head.size(), TITLE_LINES))
                        .filter(i -> test.test(Blanks.trim(head.get(i))))
                        .findFirst()
                        .orElse(-1)
                + 1;
    }

    /** The line on which JSON seems to begin, or 0. */
    public int jsonLine() {
        return find(line -> line.matches("(?s)\\{.*|\\[\\s*([\\[{].*)?"));
    }

    /** Reads up to the data, which begin on this line, or with 0 on the first. Returns how many lines it has read. */
    public int skipBanner(int first) throws IOException {
        int banner = Math.max(0, first - 1);
        if (head.stream()
                .limit(banner)
                .map(Blanks::trim)
                .anyMatch(line -> !Blanks.isFence(line) && !line.matches("([;#].*)?"))) {
            remarks.note("passed over what is above line " + first + ", where the data begin");
        }
        for (int i = 0; i < banner; i++) {
            reader.readLine();
        }
        return banner;
    }

    /** Reads to the end, where checksums are, and makes sure that no second file in an archive goes unnoticed. */
    public void finish() throws IOException {
        for (ZipInputStream zip : archives) {
            String other = nextFile(zip);
            if (other != null) {
                throw remarks.fault("the zip archive holds more than one file, such as " + Text.excerpt(other)
                        + "; unpack the one to read");
            }
        }
    }

    /**
     * Java's gzip stops after a member if no more bytes are ready just then, as can happen in a pipe. That of Commons
     * Compress does not, but it refuses the padding that tapes and some tools leave behind the last member.
     */
    private static InputStream withMore(InputStream in) {
        return new FilterInputStream(in) {
            @Override
            public int available() {
                return 1;
            }
        };
    }

    /** Empty if the bytes are not compressed. */
    private static String compressorOf(BufferedInputStream in) {
        try {
            return CompressorStreamFactory.detect(in);
        } catch (CompressorException e) {
            return "";
        }
    }

    private static @Nullable String nextFile(ZipInputStream zip) throws IOException {
        try {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (!entry.isDirectory() && !entry.getName().matches("__MACOSX/.*|(.*/)?\\.DS_Store")) {
                    return entry.getName();
                }
            }
            return null;
        } catch (IllegalArgumentException e) {
            throw new ZipException("the name of a file in the zip archive is corrupt");
        }
    }

    /** UTF-16 or UTF-32, by a byte-order mark or by where the zeros of the first ASCII characters fall. */
    private static @Nullable Charset wideCharset(String start) {
        if (start.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        }
        if (start.matches("0000feff|000000..")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.matches("fffe.*|..00..00")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("feff.*|00..00..") ? StandardCharsets.UTF_16BE : null;
    }

    /** The first four bytes, in hexadecimal. */
    private static String peek(BufferedInputStream in) throws IOException {
        in.mark(4);
        byte[] start = in.readNBytes(4);
        in.reset();
        return HexFormat.of().formatHex(start);
    }
}
