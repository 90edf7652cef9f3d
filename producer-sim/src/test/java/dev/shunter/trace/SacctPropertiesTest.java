package dev.shunter.trace;

import static dev.shunter.trace.Traces.jobs;
import static dev.shunter.trace.Traces.on;
import static dev.shunter.trace.Traces.read;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Any choice and order of sacct's fields, with the delimiter and line breaks in the free text. */
class SacctPropertiesTest {
    private static final List<String> FREE =
            List.of("JobName", "Comment", "Constraints", "SubmitLine", "WorkDir", "NewField");
    private static final List<String> OPTIONAL =
            List.of("Start", "End", "Timelimit", "NCPUS", "State", "User", "Partition", "ExitCode", "NNodes");
    private static final List<String> WORDS =
            List.of("", "a", "wc -l", "é", "\"q", "7", "4242", "COMPLETED", "00:07:00", "2026-01-01T00:00:00");
    private static final int ROWS = 30;

    @Test
    void eachRowIsReadRightlyOrCountedAndNoneIsMisread() {
        long read = 0;
        int files = 2000;
        for (int seed = 0; seed < files; seed++) {
            Random random = new Random(seed);
            String delimiter =
                    List.of("|", "|", "|", "^|^", ";", "||", "\t", ",", "SEP").get(random.nextInt(9));
            // Every other file has text that looks like other fields, which is what can make a row unclear.
            List<String> words = WORDS.subList(0, seed % 2 == 0 ? WORDS.size() : 5);
            List<String> fields = new ArrayList<>(List.of("JobID", "Submit", "Elapsed"));
            Stream.concat(FREE.stream(), OPTIONAL.stream())
                    .filter(unused -> random.nextBoolean())
                    .forEach(fields::add);
            Collections.shuffle(fields, random);
            String ending = random.nextInt(4) == 0 ? delimiter + "\n" : "\n";
            StringBuilder text = new StringBuilder(String.join(delimiter, fields)).append(ending);
            List<String> right = new ArrayList<>();
            for (int row = 0; row < ROWS; row++) {
                int job = row;
                // The first is clean, since time counts from it.
                text.append(fields.stream()
                                .map(field -> FREE.contains(field)
                                        ? job == 0 ? "x" : freeText(words, delimiter, random)
                                        : value(field, job))
                                .collect(Collectors.joining(delimiter)))
                        .append(ending);
                right.add((100 + row) + " " + row + " 1 " + (fields.contains("Timelimit") ? 3600 + 60 * row : 600 + row)
                        + "/" + (600 + row));
            }
            Trace trace = read(text.toString(), on("n=1"));
            assertThat(jobs(trace)).as("seed %d:%n%s", seed, text).isSubsetOf(right);
            assertThat(trace.workload().size()
                            + trace.skipped().values().stream()
                                    .mapToLong(Long::longValue)
                                    .sum())
                    .as("seed %d: %s%n%s", seed, trace.notes(), text)
                    .isBetween((long) ROWS, words.size() == 5 ? ROWS : Long.MAX_VALUE);
            assertThat(trace.workload().size())
                    .as("seed %d: %s%n%s", seed, trace.notes(), text)
                    .isGreaterThanOrEqualTo(words.size() == 5 ? ROWS : 1);
            read += trace.workload().size();
        }
        assertThat(read).isGreaterThan(97L * files * ROWS / 100);
    }

    private static String freeText(List<String> words, String delimiter, Random random) {
        StringBuilder text = new StringBuilder(words.get(random.nextInt(words.size())));
        while (random.nextInt(3) == 0) {
            text.append(random.nextBoolean() ? "\n" : delimiter).append(words.get(random.nextInt(words.size())));
        }
        return text.toString();
    }

    private static String value(String field, int row) {
        return switch (field) {
            case "JobID" -> Integer.toString(100 + row);
            case "Submit" -> "2026-03-02T09:00:%02d".formatted(row);
            case "Start" -> "2026-03-02T10:00:00";
            case "End" -> "2026-03-02T10:10:%02d".formatted(row);
            case "Elapsed" -> "00:10:%02d".formatted(row);
            case "Timelimit" -> "01:%02d:00".formatted(row);
            case "State" -> row % 2 == 0 ? "COMPLETED" : "CANCELLED by 1000";
            case "ExitCode" -> "0:0";
            case "NCPUS", "NNodes" -> "2";
            default -> "name";
        };
    }
}
