package dev.shunter.launch;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The kind that a job takes from its command: the words that say what runs, without those that say on what. */
public final class CommandKind {
    private static final int MOST_WORDS = 4;
    /** Even at four bytes each, that is within the limit for a kind. */
    private static final int MOST_CHARS = 60;

    /** Each is followed by a command. */
    private static final Pattern WRAPPER =
            Pattern.compile("env|srun|time|nice|nohup|exec|stdbuf|timeout|taskset|numactl|xvfb-run");

    /** Each says little without the script, the module or the subcommand that follows. */
    private static final Pattern RUNNER = Pattern.compile(
            "(python|pypy|perl|ruby|php|lua|julia)[\\d.]*|(ba|z|da|k)?sh|Rscript|node|java|torchrun|mpirun|mpiexec|accelerate|launch|deepspeed"
                    + "|uv|poetry|pixi|conda|micromamba|run|make|cargo|go|npm|npx|mvn|gradle|git|samtools|bcftools|gmx");

    /** After an option, only such a word is taken for what runs, and not for the option's value. */
    private static final Pattern SCRIPT = Pattern.compile("\\./[^.]*|.*\\.(py|sh|R|jl|js|jar|pl|rb|lua|php)");

    /** A word that can name a program: no assignment, and no code. */
    private static final Pattern NAME = Pattern.compile("[^\\p{Cc}=$<>&;(){}]*");

    private static final Pattern PREPARATION = Pattern.compile(
            "|cd|source|\\.|export|set|trap|module|mkdir|echo|printf|for|while|if|done|fi|#.*|\\w+=\\$.*");

    private CommandKind() {}

    /** Null if there is no word to go by. */
    public static @Nullable String of(List<String> arguments, boolean shell) {
        List<String> kind = new ArrayList<>();
        String last = "";
        for (String word : shell && !arguments.isEmpty() ? mainCommand(arguments.get(0)) : arguments) {
            String name = word.substring(word.lastIndexOf('/') + 1);
            boolean mayBeValue = last.matches("--?[^=]+")
                    && !last.equals("-m")
                    && !SCRIPT.matcher(word).matches()
                    && !RUNNER.matcher(name).matches();
            last = word;
            if (word.equals("-c") && !kind.isEmpty()) {
                break;
            }
            if (mayBeValue
                    || name.isEmpty()
                    || word.startsWith("-")
                    || !NAME.matcher(word).matches()
                    || name.matches("[\\d.]+[smhd]?")
                    || WRAPPER.matcher(name).matches()) {
                continue;
            }
            kind.add(name);
            if (kind.size() == MOST_WORDS || !RUNNER.matcher(name).matches()) {
                break;
            }
        }
        return kind.isEmpty()
                ? null
                : String.join(" ", kind)
                        .codePoints()
                        .limit(MOST_CHARS)
                        .mapToObj(Character::toString)
                        .collect(Collectors.joining());
    }

    /** The words of a line's first command that is no preparation. */
    private static List<String> mainCommand(String line) {
        List<List<String>> commands = Stream.of(line.split("&&|\\|\\|?|[;\\n]", -1))
                .map(command -> List.of(command.replaceAll("[\"'()]", "")
                        .strip()
                        .replaceFirst("^(do|then|else)\\s+", "")
                        .split("\\s+", -1)))
                .toList();
        return commands.stream()
                .filter(words -> !PREPARATION.matcher(words.get(0)).matches() && !words.contains("activate"))
                .findFirst()
                .orElse(commands.get(0));
    }
}
