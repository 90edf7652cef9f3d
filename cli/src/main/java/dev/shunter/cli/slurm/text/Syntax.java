package dev.shunter.cli.slurm.text;

import dev.shunter.schemas.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringTokenizer;

/**
 * The options that a command takes, read as getopt_long reads them. Picocli takes longer to start than a whole command should, and
 * differs from that in small ways that tools rely on.
 */
public final class Syntax {
    private enum Value {
        NONE,
        REQUIRED,
        OPTIONAL
    }

    private record Option(String name, Value value) {}

    private final Map<String, Option> byName = new LinkedHashMap<>();
    private final Map<Character, Option> byLetter = new HashMap<>();
    private final boolean optionsFirst;

    /**
     * @param table a word for each option: its name and any others, with commas between, and then = if it takes a value or ? if it may
     * @param optionsFirst whether all from the first operand on is a job's own
     */
    public Syntax(String table, boolean optionsFirst) {
        this.optionsFirst = optionsFirst;
        for (StringTokenizer words = new StringTokenizer(table + " help usage version,V"); words.hasMoreTokens(); ) {
            String word = words.nextToken();
            Value value;
            if (word.endsWith("=")) {
                value = Value.REQUIRED;
            } else if (word.endsWith("?")) {
                value = Value.OPTIONAL;
            } else {
                value = Value.NONE;
            }
            String[] names = word.substring(0, word.length() - (value == Value.NONE ? 0 : 1))
                    .split(",", -1);
            Option option = new Option(names[0], value);
            for (String name : names) {
                if (name.length() == 1) {
                    byLetter.put(name.charAt(0), option);
                } else {
                    byName.put(name, option);
                }
            }
        }
    }

    /** Throws {@link SlurmError}. */
    public Options read(List<String> words) {
        Options options = new Options();
        Deque<String> left = new ArrayDeque<>(words);
        while (!left.isEmpty()) {
            String word = left.remove();
            boolean operand = word.length() < 2 || word.charAt(0) != '-';
            if (operand) {
                options.operands().add(word);
            }
            if (word.equals("--") || (operand && optionsFirst)) {
                options.operands().addAll(left);
                left.clear();
            } else if (word.startsWith("--")) {
                readName(word, left, options);
            } else if (!operand) {
                readLetters(word, left, options);
            }
        }
        return options;
    }

    private void readName(String word, Deque<String> left, Options options) {
        int equals = word.indexOf('=');
        Option option = named(word.substring(2, equals < 0 ? word.length() : equals));
        if (equals >= 0 && option.value == Value.NONE) {
            throw SlurmError.badOption("option '--" + option.name + "' takes no argument");
        }
        options.add(option.name, equals >= 0 ? word.substring(equals + 1) : nextFor(option, left));
    }

    private void readLetters(String word, Deque<String> left, Options options) {
        for (int i = 1; i < word.length(); i++) {
            Option option = byLetter.get(word.charAt(i));
            if (option == null) {
                throw SlurmError.badOption("invalid option -- '" + word.charAt(i) + "'");
            } else if (option.value != Value.NONE && i + 1 < word.length()) {
                options.add(option.name, word.substring(i + 1));
                return;
            }
            options.add(option.name, nextFor(option, left));
        }
    }

    private static String nextFor(Option option, Deque<String> left) {
        if (option.value == Value.REQUIRED && left.isEmpty()) {
            throw SlurmError.badOption("option '--" + option.name + "' requires an argument");
        }
        return option.value == Value.REQUIRED ? left.remove() : "";
    }

    private Option named(String start) {
        Option exact = byName.get(start);
        if (exact != null) {
            return exact;
        }
        List<Option> found = byName.entrySet().stream()
                .filter(entry -> entry.getKey().startsWith(start))
                .map(Map.Entry::getValue)
                .distinct()
                .toList();
        if (found.size() != 1) {
            throw SlurmError.badOption(
                    found.isEmpty()
                            ? "unrecognized option '--" + Text.excerpt(start) + "'"
                            : "option '--" + start + "' is ambiguous: "
                                    + Text.list(found.stream().map(Option::name).toList()));
        }
        return found.get(0);
    }

    /** The options' names, in the table's order. */
    public List<String> names() {
        return byName.values().stream().map(Option::name).distinct().toList();
    }
}
