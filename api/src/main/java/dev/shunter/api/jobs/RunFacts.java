package dev.shunter.api.jobs;

import org.jspecify.annotations.Nullable;

/**
 * What the patterns in a {@link Launch} stand for in one run.
 *
 * @param gpus its worker's numbers for those that it holds, with commas between
 */
public record RunFacts(
        String job, @Nullable String array, @Nullable Long number, String host, int attempt, String gpus) {
    /** Throws {@link IllegalArgumentException} for a faulty pattern. */
    public static void check(String pattern) {
        ofTask(1).expand(pattern);
    }

    /** Whether an array's jobs may get the same text. */
    public static boolean isShared(String pattern) {
        return ofTask(1).expand(pattern).equals(ofTask(2).expand(pattern));
    }

    private static RunFacts ofTask(long task) {
        return new RunFacts("a." + task, "a", task, "", 1, "");
    }

    /** Outside an array, the job stands for its array and is task 0. A digit after the % gives a width, to be filled with zeros. */
    public String expand(String pattern) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < pattern.length(); i++) {
            if (pattern.charAt(i) != '%') {
                text.append(pattern.charAt(i));
                continue;
            }
            int width = i + 1 < pattern.length() ? Math.max(0, "0123456789".indexOf(pattern.charAt(i + 1))) : 0;
            i += width > 0 ? 2 : 1;
            String value = valueOf(i < pattern.length() ? pattern.charAt(i) : ' ');
            text.append("0".repeat(Math.max(0, width - value.length()))).append(value);
        }
        return text.toString();
    }

    private String valueOf(char letter) {
        return switch (letter) {
            case 'j' -> job;
            case 'A' -> array == null ? job : array;
            case 'a' -> array == null ? "0" : job.substring(array.length() + 1);
            case 'n' -> number == null ? "" : number.toString();
            case 'h' -> host;
            case 'r' -> attempt == 1 ? "" : Integer.toString(attempt - 1);
            case 'g' -> gpus;
            case '%' -> "%";
            default ->
                throw new IllegalArgumentException(
                        "a % must begin %j (the id), %A (the array), %a (the task), %h (the host), %n, %r, %g or %%");
        };
    }
}
