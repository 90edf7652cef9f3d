package dev.shunter.schemas;

import java.util.Collection;
import java.util.stream.Collectors;

/** Makes users' text fit to be shown. */
public final class Text {
    private static final int EXCERPT = 60;
    private static final int LISTED = 10;

    private Text() {}

    /** Spells out every character that a terminal would act on or that hides or reorders text. */
    public static String printable(String text) {
        // A command prints before the compiler has got to this, so plain text takes a plain loop.
        int plain = 0;
        while (plain < text.length() && !isHidden(text.charAt(plain))) {
            plain++;
        }
        if (plain == text.length()) {
            return text;
        }
        StringBuilder out = new StringBuilder();
        text.chars().forEach(c -> out.append(isHidden(c) ? String.format("\\u%04x", c) : Character.toString(c)));
        return out.toString();
    }

    /** The start of a text that may be very long, for quoting in a message. */
    public static String excerpt(String text) {
        return text.codePointCount(0, text.length()) <= EXCERPT
                ? text
                : text.substring(0, text.offsetByCodePoints(0, EXCERPT)) + "...";
    }

    /** The first few names, with commas between. */
    public static String list(Collection<String> names) {
        return names.stream().limit(LISTED).map(Text::excerpt).collect(Collectors.joining(", "))
                + (names.size() > LISTED ? " and " + (names.size() - LISTED) + " more" : "");
    }

    private static boolean isHidden(int c) {
        int type = Character.getType(c);
        return type == Character.CONTROL
                || type == Character.FORMAT
                || type == Character.LINE_SEPARATOR
                || type == Character.PARAGRAPH_SEPARATOR;
    }
}
