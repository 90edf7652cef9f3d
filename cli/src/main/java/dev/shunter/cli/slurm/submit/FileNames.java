package dev.shunter.cli.slurm.submit;

import dev.shunter.cli.slurm.text.Columns;
import dev.shunter.text.ShellWords;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The patterns in the names of output files. */
final class FileNames {
    /** What %a stands for outside an array. */
    static final String NO_TASK = "4294967294";

    private static final Pattern PATTERN = Pattern.compile("%(\\d{0,9})(.)");

    private FileNames() {}

    /** As a launch's, which the worker fills in. */
    static String forJob(String name, String job, String user, boolean array) {
        UnaryOperator<String> plain = text -> text.replace("%", "%%");
        return fill(name.equalsIgnoreCase("none") ? "/dev/null" : name, plain, (letter, width) -> {
            String filled = "%" + (width == 0 ? "" : Math.min(9, width));
            return switch (letter) {
                case 'j', 'J' -> filled + "n";
                case 'A' -> filled + "A";
                case 'a' -> array ? filled + "a" : NO_TASK;
                case 'N' -> "%h";
                case 'n', 't' -> Columns.withZeros(0, width);
                case 's' -> "batch";
                case 'x' -> plain.apply(job);
                case 'u' -> plain.apply(user);
                default -> null;
            };
        });
    }

    /** As one word for a shell that has the task's variables. */
    static String forTask(String name) {
        return fill(name, ShellWords::quoted, (letter, width) -> {
            UnaryOperator<String> number =
                    value -> width == 0 ? "\"" + value + "\"" : "\"$(printf %0" + width + "d \"" + value + "\")\"";
            return switch (letter) {
                case 'j' -> number.apply("$SLURM_JOB_ID");
                case 'J' -> number.apply("$SLURM_JOB_ID") + "\".$SLURM_STEP_ID\"";
                case 'A' -> number.apply("${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}");
                case 'a' -> number.apply("${SLURM_ARRAY_TASK_ID:-" + NO_TASK + "}");
                case 'N' -> "\"$SLURMD_NODENAME\"";
                case 'n' -> number.apply("0");
                case 't' -> number.apply("$SLURM_PROCID");
                case 's' -> number.apply("$SLURM_STEP_ID");
                case 'x' -> "\"$SLURM_JOB_NAME\"";
                case 'u' -> "\"$SLURM_JOB_USER\"";
                default -> null;
            };
        });
    }

    /** A backslash anywhere turns the patterns off, and a letter that means nothing stays as it is. */
    private static String fill(
            String name, UnaryOperator<String> plain, BiFunction<Character, Integer, @Nullable String> values) {
        if (name.contains("\\")) {
            return plain.apply(name.replace("\\", ""));
        }
        StringBuilder filled = new StringBuilder();
        int end = 0;
        for (Matcher found = PATTERN.matcher(name); found.find(); end = found.end()) {
            String value = values.apply(
                    found.group(2).charAt(0),
                    found.group(1).isEmpty() ? 0 : Math.min(10, Integer.parseInt(found.group(1))));
            String literal = found.group().equals("%%") ? "%" : found.group();
            filled.append(plain.apply(name.substring(end, found.start())))
                    .append(value != null ? value : plain.apply(literal));
        }
        return filled.append(plain.apply(name.substring(end))).toString();
    }
}
