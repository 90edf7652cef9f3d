package dev.shunter.cli.traces;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shunter.api.json.JsonText;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A report as one file that needs no network. Users' text is in it only as data, which its script shows as text. */
final class Page {
    private static final Pattern SLOT = Pattern.compile("/\\*\\{\\{(\\S+)}}\\*/");

    private Page() {}

    /** A slot in the template names the summary, one of the parts, or else a resource. */
    static void write(String name, Object summary, Map<String, String> parts, Writer out) throws IOException {
        String template = resource("dev/shunter/report/" + name);
        int end = 0;
        for (Matcher slot = SLOT.matcher(template); slot.find(); end = slot.end()) {
            out.append(template, end, slot.start());
            // No < is left that could end the script element or open a comment in it.
            String part = slot.group(1).equals("summary")
                    ? JsonText.write(summary).replace("<", "\\u003c")
                    : parts.get(slot.group(1));
            out.write(part != null ? part : resource(slot.group(1)));
        }
        out.append(template, end, template.length());
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = requireNonNull(Page.class.getResourceAsStream("/" + name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
