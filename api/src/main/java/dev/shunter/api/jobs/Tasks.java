package dev.shunter.api.jobs;

import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The tasks of an array. Each has a number, which ends its job's id, and may have a line of text as its last argument. */
public final class Tasks {
    public static final int MOST = 1_000_000;

    private static final Pattern RANGE = Pattern.compile("(\\d{1,9})(?:-(\\d{1,9})(?::(\\d{1,9}))?)?");
    private static final String TOO_MANY = "an array can have " + MOST + " jobs at most";

    private final int[] numbers;
    private final List<String> lines;

    private final int throttle;

    private Tasks(int[] numbers, List<String> lines, int throttle) {
        this.throttle = throttle;
        this.numbers = numbers;
        this.lines = lines;
    }

    /** Reads {@code 1-200}, {@code 1,5,10-20} or, in steps of ten, {@code 0-90:10}. At the end, {@code %4} lets four run at once. Throws {@link IllegalArgumentException}. */
    public static Tasks parse(String text) {
        IntStream.Builder numbers = IntStream.builder();
        long count = 0;
        String[] halves = text.split("%", 2);
        if (halves.length > 1 && !halves[1].strip().matches("\\d{1,6}|1000000")) {
            throw new IllegalArgumentException(
                    "after % comes the most jobs that may run at once, up to " + MOST + ", as in 1-200%4");
        }
        for (String part : halves[0].split(",", -1)) {
            Matcher range = RANGE.matcher(part.strip());
            if (!range.matches()) {
                throw new IllegalArgumentException(String.format(
                        "'%.60s' is not a number below a billion, or a range like 1-200 or 0-90:10", part));
            }
            int first = Integer.parseInt(range.group(1));
            int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
            int step = range.group(3) == null ? 1 : Integer.parseInt(range.group(3));
            if (last < first || step == 0) {
                throw new IllegalArgumentException("the range '" + part + "' does not count upwards");
            }
            count += (last - first) / step + 1;
            if (count > MOST) {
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
        return new Tasks(sorted, List.of(), halves.length > 1 ? Integer.parseInt(halves[1].strip()) : 0);
    }

    /** They must be distinct. */
    public static Tasks of(IntStream numbers) {
        return new Tasks(numbers.sorted().toArray(), List.of(), 0);
    }

    /** Takes a line for each number. Throws {@link IllegalArgumentException} unless those rise from 0 or more. */
    public static Tasks ofLines(int[] numbers, List<String> lines) {
        if (numbers.length > MOST) {
            throw new IllegalArgumentException(TOO_MANY);
        }
        if (numbers.length == 0
                || numbers.length != lines.size()
                || IntStream.range(0, numbers.length).anyMatch(i -> numbers[i] <= (i == 0 ? -1 : numbers[i - 1]))) {
            throw new IllegalArgumentException(
                    "there must be a line for each task, and the tasks' numbers must rise from 0 or more");
        }
        return new Tasks(numbers.clone(), List.copyOf(lines), 0);
    }

    /** These tasks, with a line each. Throws {@link IllegalArgumentException}. */
    public Tasks withLines(List<String> given) {
        return new Tasks(numbers, ofLines(numbers, given).lines, throttle);
    }

    /** The one that followed the numbers, or 0. */
    public int throttle() {
        return throttle;
    }

    public int size() {
        return numbers.length;
    }

    /** Of the task at this index, counted from 0. */
    public int number(int index) {
        return numbers[index];
    }

    public boolean has(int number) {
        return Arrays.binarySearch(numbers, number) >= 0;
    }

    /** One for each task, or none. */
    public List<String> lines() {
        return lines;
    }

    /** Its numbers, as {@link #parse} reads them. */
    public String ranges() {
        StringJoiner text = new StringJoiner(",");
        for (int first = 0; first < size(); ) {
            int step = first + 1 < size() ? numbers[first + 1] - numbers[first] : 1;
            int last = first;
            while (last + 1 < size() && numbers[last + 1] - numbers[last] == step) {
                last++;
            }
            text.add(numbers[first] + "-" + numbers[last] + ":" + step);
            first = last + 1;
        }
        return text.toString();
    }

    /** The number of a task whose id is its array's, a dot and that number. -1 for any other id. */
    public static int numberOf(String job, String array) {
        String digits = job.substring(Math.min(job.length(), array.length() + 1));
        boolean plain = job.startsWith(array + ".")
                && digits.length() <= 9
                && (digits.equals("0") || Numbering.parse(digits) != null);
        return plain ? Integer.parseInt(digits) : -1;
    }
}
