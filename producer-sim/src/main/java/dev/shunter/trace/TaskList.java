package dev.shunter.trace;

import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Text;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The tasks of an array. Each has a number, which ends its job's id, and may have a line of text as its last argument.
 *
 * @param lines one for each number, or none
 * @param notes what the user should know about how the file was read
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and there may be a million.
public record TaskList(int[] numbers, List<String> lines, List<String> notes) {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,9})(?:-(\\d{1,9})(?::(\\d{1,9}))?)?");
    private static final String TOO_MANY = "an array can have " + Limits.ARRAY + " jobs at most";

    /** Reads {@code 1-200}, {@code 1,5,10-20} or, in steps of ten, {@code 0-90:10}. Throws {@link IllegalArgumentException}. */
    public static TaskList parse(String text) {
        IntStream.Builder numbers = IntStream.builder();
        long count = 0;
        for (String part : text.split(",", -1)) {
            Matcher range = RANGE.matcher(part.strip());
            if (!range.matches()) {
                throw new IllegalArgumentException(
                        "'" + Text.excerpt(part) + "' is not a number below a billion, or a range like 1-200 or 0-90:10"
                                + (part.contains("%")
                                        ? "; there is no limit on how many run at once, other than the slots"
                                        : ""));
            }
            int first = Integer.parseInt(range.group(1));
            int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
            int step = range.group(3) == null ? 1 : Integer.parseInt(range.group(3));
            if (last < first || step == 0) {
                throw new IllegalArgumentException("the range '" + part + "' does not count upwards");
            }
            count += (last - first) / step + 1;
            if (count > Limits.ARRAY) {
                throw new IllegalArgumentException(TOO_MANY);
            }
            IntStream.iterate(first, number -> number <= last, number -> number + step)
                    .forEach(numbers);
        }
        int[] sorted = numbers.build().sorted().toArray();
        for (int i = 1; i < sorted.length; i++) {
            if (sorted[i] == sorted[i - 1]) {
                throw new IllegalArgumentException("it names task " + sorted[i] + " twice");
            }
        }
        return new TaskList(sorted, List.of(), List.of());
    }
}
