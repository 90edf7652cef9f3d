package dev.shunter.text;

/** Text that a shell is to take as it is. */
public final class ShellWords {
    private ShellWords() {}

    /** As one word, less any NUL, which no shell can hold. */
    public static String quoted(String word) {
        return "'" + word.replace("'", "'\\''").replace("\0", "") + "'";
    }
}
