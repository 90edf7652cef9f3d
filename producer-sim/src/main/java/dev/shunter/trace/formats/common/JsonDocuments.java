package dev.shunter.trace.formats.common;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.shunter.trace.text.TraceText;
import java.io.IOException;
import java.io.PushbackReader;

/** Streams a trace that is JSON from end to end, and puts the parser's complaints in plain words. */
public final class JsonDocuments {
    @FunctionalInterface
    public interface Reader {
        void read(JsonParser parser) throws IOException;
    }

    private JsonDocuments() {}

    public static void read(TraceText text, TraceBuilder trace, boolean uniqueKeys, Reader reader) throws IOException {
        text.allowLongLines();
        ObjectMapper json = JsonMapper.builder()
                .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                .configure(StreamReadFeature.STRICT_DUPLICATE_DETECTION, uniqueKeys)
                .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
                .build();
        try (JsonParser parser = json.createParser(withoutBanner(text))) {
            try {
                reader.read(parser);
            } catch (JsonProcessingException | NumberFormatException e) {
                JsonLocation at = parser.currentLocation();
                if (e instanceof StreamConstraintsException) {
                    throw trace.fault(
                            at.getLineNr(),
                            String.valueOf(e.getMessage()).contains("nesting")
                                    ? "the JSON is nested too deeply"
                                    : "a value in the JSON is too long");
                } else if (parser.getParsingContext().inRoot()
                        && String.valueOf(e.getMessage()).contains("'`'")) {
                    // A closing Markdown fence.
                    return;
                }
                throw trace.fault(at.getLineNr(), "it is not valid JSON at column " + at.getColumnNr());
            }
        }
    }

    /** With empty lines in its place, so that the parser counts as an editor does. */
    private static PushbackReader withoutBanner(TraceText text) throws IOException {
        PushbackReader rest = new PushbackReader(text.reader(), TraceText.TITLE_LINES);
        rest.unread("\n".repeat(text.skipBanner(text.jsonLine())).toCharArray());
        return rest;
    }
}
