package dev.shunter.trace.formats.csv;

import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.Text;
import dev.shunter.trace.CsvOutput;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.formats.common.ForeignFormats;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Dates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which column holds what. An absent column is {@link #NONE}. */
final class CsvColumns {
    static final int NONE = -1;

    final int job;
    final int release;
    final int weight;
    final int scv;
    final int kind;
    final int size;
    final int owner;
    final int slots;
    final int classes;
    final int resumable;
    final boolean hasTraits;

    /** By the resource's name. */
    final Map<String, Integer> resources = new TreeMap<>();

    /** K, M, G or T, if the heading of the memory names one. */
    final String memoryUnit;

    /** Absent in a trace, whose jobs run nothing. */
    final int args;

    /** Both are absent unless the run time is to be taken from them. */
    final int start;

    final int end;

    /** Every column of expected times, and of any times, in use or not. */
    final int[] estimates;

    final int[] times;

    private final CsvHeader header;
    private final TraceBuilder trace;

    CsvColumns(CsvHeader header, TraceBuilder trace, boolean toSubmit) {
        this.header = header;
        this.trace = trace;
        // Beside a run time they are just two more columns, as they always were, unless the user has named them.
        boolean named = !Collections.disjoint(trace.options().columns().keySet(), CsvHeader.SPAN);
        boolean spanned = header.names().containsAll(CsvHeader.SPAN) && (named || !has("(time|actual)"));
        this.start = spanned ? find("start") : NONE;
        this.end = spanned ? find("end") : NONE;
        if (toSubmit) {
            this.args = find("args") != NONE ? find("args") : find("arguments");
        } else {
            this.args = NONE;
        }
        checkHeadings(toSubmit);
        if (named && (!spanned || has("actual"))) {
            throw trace.fault(header.line(), "start and end go together, in place of a column of actual times");
        }
        this.job = find("job");
        this.release = find("release");
        this.weight = find("weight");
        this.scv = find("scv");
        this.kind = find("kind");
        this.size = find("size");
        this.owner = find("owner");
        this.slots = find("slots");
        this.classes = find("classes");
        this.resumable = find("resumable");
        Stream.of(Resources.MEMORY, Resources.GPUS)
                .filter(name -> find(name) != NONE)
                .forEach(name -> resources.put(name, find(name)));
        for (String name : classesOf("resource")) {
            if (resources.put(name, find(CsvHeader.RESOURCE + name)) != null) {
                throw fault(find(CsvHeader.RESOURCE + name), "there is another column for this resource");
            }
        }
        Matcher unit = CsvHeader.SIZE_UNIT.matcher(
                find(Resources.MEMORY) == NONE ? "" : header.headings().get(find(Resources.MEMORY)));
        this.memoryUnit = unit.find() ? unit.group(1) : "";
        this.hasTraits = !resources.isEmpty()
                || IntStream.of(kind, size, owner, slots, resumable).anyMatch(column -> column != NONE);
        this.estimates = matching("time");
        this.times = matching("(time|actual)");
    }

    /** Whether there is a column of this kind of time, for any class. */
    boolean has(String time) {
        return matching(time).length > 0;
    }

    private int[] matching(String time) {
        return IntStream.range(0, header.names().size())
                .filter(i -> header.names().get(i).matches("(?s)" + time + "(:.*)?"))
                .toArray();
    }

    TraceException missing(String name) {
        // No --column can help a file whose first line is not a row of names.
        boolean isData = header.headings().stream()
                .anyMatch(heading -> heading.matches("-?[\\d.:]{1,40}") || Dates.looksLikeOne(heading));
        if ((header.headings().size() < 2 || isData) && header.names().stream().noneMatch(CsvHeader::isNative)) {
            return ForeignFormats.unknown(trace);
        }
        return trace.fault(
                header.line(),
                "there is no '" + name + "' column among " + quoted(header.headings())
                        + "; name the one to use with --column " + name
                        + "=HEADING"
                        + (name.equals("time") ? ", or two with --column start=HEADING --column end=HEADING" : ""));
    }

    private void checkHeadings(boolean toSubmit) {
        trace.options().columns().forEach((name, heading) -> {
            if (!CsvHeader.isNative(name) && !CsvHeader.SPAN.contains(name) && !name.equals("args")) {
                throw trace.fault(
                        "--column cannot name '" + name + "'; choose from " + String.join(", ", CsvHeader.NATIVE)
                                + ", args, start, end, time:CLASS, actual:CLASS and resource:NAME");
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
            if (CsvHeader.isNative(name)
                    || (args != NONE && name.equals(header.names().get(args)))
                    || (start != NONE && CsvHeader.SPAN.contains(name))) {
                // Such columns may be there for something else, so any number of them is no fault.
                boolean idle = !toSubmit
                        && name.matches("memory|gpus")
                        && Stream.ofNullable(trace.options().machines())
                                .noneMatch(machines -> machines.resources().contains(name));
                if (!seen.add(name) && !idle) {
                    throw fault(i, "there is another column of this name");
                }
            } else if (name.equals(CsvOutput.RAN_ON) && !toSubmit) {
                trace.note("each job's time was measured on its class in '" + name
                        + "', and those on other classes are estimates");
            } else if (!name.isEmpty() && !(name.equals(CsvOutput.MEASURED) && find(CsvOutput.RAN_ON) != NONE)) {
                String meant = Spelling.nativeColumnLike(name);
                if (meant != null
                        && find(meant) == NONE
                        && trace.options().columns().isEmpty()) {
                    String hint = "did you mean '" + meant + "'? Rename it, or give --column " + meant + "="
                            + header.headings().get(i);
                    // A 'site' or a 'class' is a column of its own, and no misspelling.
                    if (CsvHeader.BASIC.contains(meant) || meant.contains(":")) {
                        throw fault(i, hint);
                    }
                    trace.note("by '" + Text.excerpt(header.headings().get(i)) + "', " + hint);
                }
                ignored.add(header.headings().get(i));
            }
        }
        if (!ignored.isEmpty()) {
            trace.note("ignored the columns " + quoted(ignored));
        }
    }

    void requireTimeForEachActual() {
        for (String name : classesOf("actual")) {
            if (findFor("time", name) == NONE) {
                throw fault(find("actual:" + name), "there is no 'time:" + name + "' column to go with it");
            }
        }
    }

    void noteUnused(List<Integer> used) {
        List<String> unused = Arrays.stream(times)
                .filter(column -> !used.contains(column))
                .mapToObj(header.headings()::get)
                .toList();
        if (!unused.isEmpty()) {
            trace.note("no machine uses the columns " + quoted(unused));
        }
    }

    List<String> classesOf(String time) {
        String prefix = time + ":";
        return header.names().stream()
                .filter(name -> name.startsWith(prefix))
                .map(name -> name.substring(prefix.length()))
                .toList();
    }

    int findFor(String time, String machineClass) {
        int own = find(time + ":" + machineClass);
        return own != NONE ? own : find(time);
    }

    int find(String name) {
        int exact = header.names().indexOf(name);
        return exact >= 0
                ? exact
                : IntStream.range(0, header.names().size())
                        .filter(i -> header.names().get(i).equalsIgnoreCase(name))
                        .findFirst()
                        .orElse(NONE);
    }

    TraceException fault(int column, String cause) {
        return trace.fault(header.line(), column + 1, header.headings().get(column), cause);
    }

    static String quoted(List<String> names) {
        return names.stream()
                .limit(20)
                .map(name -> "'" + Text.excerpt(name) + "'")
                .collect(Collectors.joining(", ", "", names.size() > 20 ? ", ..." : ""));
    }
}
