package dev.shunter.trace.text;

/** The blanks that people leave around a value, the no-break space among them. */
public final class Blanks {
    private Blanks() {}

    public static String trim(String cell) {
        int start = 0;
        int end = cell.length();
        while (start < end && isBlank(cell.charAt(start))) {
            start++;
        }
        while (end > start && isBlank(cell.charAt(end - 1))) {
            end--;
        }
        return cell.substring(start, end);
    }

    /** Whether a trimmed line is one of those between which Markdown puts code, as when a file has been pasted from a chat. */
    public static boolean isFence(String line) {
        return (line.startsWith("```") || line.startsWith("~~~")) && line.matches("(`{3,}|~{3,})\\w*");
    }

    private static boolean isBlank(char c) {
        return c <= ' ' || (c > 127 && (Character.isSpaceChar(c) || c == '\u200b' || c == '\ufeff'));
    }
}
