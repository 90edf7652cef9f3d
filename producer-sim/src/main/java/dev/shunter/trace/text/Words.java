package dev.shunter.trace.text;

import java.util.ArrayList;
import java.util.List;

/** Splits a cell into arguments as a shell would, at blanks outside quotes. Nothing is expanded. */
public final class Words {
    private Words() {}

    /** Throws {@link IllegalArgumentException} if a quote is not closed. */
    public static List<String> split(String text) {
        List<String> words = new ArrayList<>();
        StringBuilder word = null;
        char quote = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (quote == 0 && " \t\r\n".indexOf(c) >= 0) {
                if (word != null) {
                    words.add(word.toString());
                }
                word = null;
                continue;
            }
            word = word == null ? new StringBuilder() : word;
            // A backslash before anything else stays, so that Windows paths and patterns come through.
            if (c == '\\'
                    && quote != '\''
                    && i + 1 < text.length()
                    && (quote == 0 ? "\"' \\" : "\"\\").indexOf(text.charAt(i + 1)) >= 0) {
                word.append(text.charAt(++i));
            } else if (quote == 0 && (c == '"' || c == '\'')) {
                quote = c;
            } else if (quote != 0 && c == quote) {
                quote = 0;
            } else {
                word.append(c);
            }
        }
        if (quote != 0) {
            throw new IllegalArgumentException(
                    "a " + quote + " is not closed; write \\" + quote + " for the character itself");
        }
        if (word != null) {
            words.add(word.toString());
        }
        return words;
    }
}
