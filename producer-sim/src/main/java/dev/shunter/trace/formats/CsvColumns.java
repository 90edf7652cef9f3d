package dev.shunter.trace.formats;

import dev.shunter.schemas.Text;
import dev.shunter.trace.Machines;
import dev.shunter.trace.TraceException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Which column holds what, for the machines in use. An absent column is {@link #NONE}. */
final class CsvColumns {
    static final int NONE = -1;

    final int job;
    final int release;
    final int weight;
    final int scv;
    final Machines machines;
    /** For each group of machines. */
    final int[] expected;

    final int[] actual;
    /** Every column of times, in use or not. */
    final int[] times;

    private final CsvHeader header;
    private final TraceBuilder trace;

    CsvColumns(CsvHeader header, TraceBuilder trace) {
        this.header = header;
        this.trace = trace;
        checkHeadings();
        this.job = find("job");
        this.release = find("release");
        this.weight = find("weight");
        this.scv = find("scv");
        this.times = IntStream.range(0, header.names().size())
                .filter(i -> header.names().get(i).matches("(?s)(time|actual)(:.*)?"))
                .toArray();

        List<String> classes = classesOf("time:");
        boolean needsRelease = release == NONE && !trace.forSubmission;
        if (needsRelease || (classes.isEmpty() && find("time") == NONE)) {
            String missing = needsRelease ? "release" : "time";
            throw trace.fault(
                    header.line(),
                    "there is no '" + missing + "' column among " + quoted(header.headings())
                            + "; name the one to use with --column " + missing
                            + "=HEADING, or if this is not a CSV, its kind with --format");
        }
        this.machines = trace.useMachines(classes);
        List<String> used = machines.classes();
        this.expected = used.stream().mapToInt(name -> findFor("time", name)).toArray();
        this.actual = used.stream().mapToInt(name -> findFor("actual", name)).toArray();
        checkClasses(classes);
    }

    private void checkHeadings() {
        trace.options().columns().forEach((name, heading) -> {
            if (!CsvHeader.isNative(name)) {
                throw trace.fault("--column cannot name '" + name + "'; choose from "
                        + String.join(", ", CsvHeader.NATIVE) + ", time:CLASS and actual:CLASS");
            }
            if (!header.names().contains(name)) {
                throw trace.fault(
                        header.line(),
                        "--column " + name + "=" + heading + " names no column of its own among "
                                + quoted(header.headings()));
            }
        });
        List<String> ignored = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (int i = 0; i < header.names().size(); i++) {
            String name = header.names().get(i);
            if (CsvHeader.isNative(name)) {
                if (!seen.add(name)) {
                    throw fault(i, "there is another column of this name");
                }
            } else if (!name.isEmpty()) {
                String meant = Spelling.nativeColumnLike(name);
                if (meant != null
                        && find(meant) == NONE
                        && trace.options().columns().isEmpty()) {
                    throw fault(
                            i,
                            "did you mean '" + meant + "'? Rename it, or give --column " + meant + "="
                                    + header.headings().get(i));
                }
                ignored.add(header.headings().get(i));
            }
        }
        if (!ignored.isEmpty()) {
            trace.note("ignored the columns " + quoted(ignored));
        }
    }

    private void checkClasses(List<String> classes) {
        for (String name : classesOf("actual:")) {
            if (findFor("time", name) == NONE) {
                throw fault(find("actual:" + name), "there is no 'time:" + name + "' column to go with it");
            }
        }
        for (int group = 0; group < expected.length; group++) {
            String name = machines.groups().get(group).machineClass();
            if (expected[group] == NONE) {
                throw trace.fault(
                        header.line(),
                        "--machines names '" + name + "', but the trace has times only for " + quoted(classes));
            }
            if (machines.hasSpeed(group) && expected[group] != find("time")) {
                throw fault(
                        expected[group],
                        "--machines gives '" + name + "' a speed, which is only for traces with one time for each job");
            }
        }
        List<String> unused = Arrays.stream(times)
                .filter(column -> IntStream.concat(Arrays.stream(expected), Arrays.stream(actual))
                        .noneMatch(other -> other == column))
                .mapToObj(header.headings()::get)
                .toList();
        if (!unused.isEmpty()) {
            trace.note("no machine uses the columns " + quoted(unused));
        }
    }

    private List<String> classesOf(String prefix) {
        return header.names().stream()
                .filter(name -> name.startsWith(prefix))
                .map(name -> name.substring(prefix.length()))
                .toList();
    }

    private int findFor(String kind, String machineClass) {
        int own = find(kind + ":" + machineClass);
        return own != NONE ? own : find(kind);
    }

    private int find(String name) {
        int exact = header.names().indexOf(name);
        return exact >= 0
                ? exact
                : IntStream.range(0, header.names().size())
                        .filter(i -> header.names().get(i).equalsIgnoreCase(name))
                        .findFirst()
                        .orElse(NONE);
    }

    private TraceException fault(int column, String cause) {
        return trace.fault(header.line(), column + 1, header.headings().get(column), cause);
    }

    private static String quoted(List<String> names) {
        return names.stream()
                .limit(20)
                .map(name -> "'" + Text.excerpt(name) + "'")
                .collect(Collectors.joining(", ", "", names.size() > 20 ? ", ..." : ""));
    }
}
