package dev.shunter.schemas;

/** Makes users' text fit to be shown. */
public final class Text {
    private static final int EXCERPT = 60;

    private Text() {}

    /** Spells out every character that a terminal would act on or that hides or reorders text. */
    public static String printable(String text) {
        if (text.chars().noneMatch(Text::isHidden)) {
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

    private static boolean isHidden(int c) {
        int type = Character.getType(c);
        return type == Character.CONTROL
                || type == Character.FORMAT
                || type == Character.LINE_SEPARATOR
                || type == Character.PARAGRAPH_SEPARATOR;
    }
}
