package dev.shunter.cli.slurm.text;

import dev.shunter.schemas.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lists with commas, whose entries may have ranges in brackets. */
public final class Lists {
    private static final int MOST_HOSTS = 100_000;

    private Lists() {}

    /** Without the empty entries. */
    public static List<String> split(String text) {
        List<String> entries = new ArrayList<>();
        boolean inBrackets = false;
        for (int start = 0, i = 0; i <= text.length(); i++) {
            char c = i < text.length() ? text.charAt(i) : ',';
            inBrackets = i < text.length() && (c == '[' || (inBrackets && c != ']'));
            if (c == ',' && !inBrackets) {
                entries.add(text.substring(start, i).strip());
                start = i + 1;
            }
        }
        entries.removeIf(String::isEmpty);
        return entries;
    }

    /** Reads {@code gpu[01-03,7],login}. Throws {@link SlurmError}. */
    public static List<String> hosts(String text) {
        List<String> hosts = new ArrayList<>();
        for (String entry : split(text)) {
            Matcher parts = Pattern.compile("([^\\[\\]]*)(?:\\[([\\d,-]+)]([^\\[\\]]*))?")
                    .matcher(entry);
            if (!parts.matches()) {
                throw faulty(text);
            } else if (parts.group(2) == null) {
                hosts.add(entry);
                continue;
            }
            for (String range : split(parts.group(2))) {
                if (!range.matches("\\d{1,9}(-\\d{1,9})?")) {
                    throw faulty(text);
                }
                String[] ends = range.split("-", -1);
                for (int n = Integer.parseInt(ends[0]); n <= Integer.parseInt(ends[ends.length - 1]); n++) {
                    hosts.add(parts.group(1) + Columns.withZeros(n, ends[0].length()) + parts.group(3));
                    if (hosts.size() > MOST_HOSTS) {
                        throw faulty(text);
                    }
                }
            }
        }
        return hosts;
    }

    private static SlurmError faulty(String text) {
        return new SlurmError("Invalid hostlist: " + Text.excerpt(text));
    }
}
