package dev.shunter.cli.slurm.submit;

import dev.shunter.schemas.Text;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The kind that a job takes from its name. What is unique to the job or the run is left out, since the pool could learn nothing from that. */
final class Kinds {
    private static final int MOST_CHARS = 60;

    private static final Pattern UNIQUE = Pattern.compile(String.join(
            "|",
            "\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}",
            // A hash, a time or a process's id.
            "[0-9a-f]{32}(?![0-9a-f])|(?<!\\p{Alnum})(?=[a-f]*\\d)[0-9a-f]{8,}(?!\\p{Alnum})|(?<!\\p{Alnum})\\d{5,}(?!\\p{Alnum})",
            // A tag in parentheses, and a tool's own count of its jobs.
            "\\(.*|(?<=job|block)[-_.]?\\d+|(?<=^snakejob.{1,100})[._]\\d+(\\.sh)?$"));

    /** Where Snakemake names the rule, if the job's name is its run's. */
    private static final Pattern RULE = Pattern.compile("(?:^|/)((?:rule|group)_[^/]+?)(?:_wildcards_|/|$)");

    private Kinds() {}

    /** Null if nothing is left to go by, and the job's command then gives its kind. */
    static @Nullable String of(String name, String comment, String output) {
        String rest = UNIQUE.matcher(name).replaceAll("");
        if (!rest.equals(name)) {
            rest = rest.replaceAll("([-_. ])[-_. ]+", "$1").replaceAll("^[-_. ]|[-_. ]$", "");
            for (String hint : List.of(comment, output)) {
                Matcher rule = RULE.matcher(hint);
                if (rule.find()) {
                    return shortened(rule.group(1));
                }
            }
        }
        return rest.isBlank() ? null : shortened(rest);
    }

    private static String shortened(String kind) {
        String text = Text.printable(kind);
        return text.substring(
                0, text.offsetByCodePoints(0, Math.min(MOST_CHARS, text.codePointCount(0, text.length()))));
    }
}
