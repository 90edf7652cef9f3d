package dev.shunter.trace.formats.slurm;

import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Quantities;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.Amount;
import dev.shunter.trace.formats.common.Counts;
import dev.shunter.trace.formats.common.ForeignFormats;
import dev.shunter.trace.text.Fields;
import java.util.List;
import java.util.function.ToLongBiFunction;
import java.util.regex.Pattern;

/** What the job of a row held. Each comes from the best field that gives it: what was allocated, and failing that what was asked for. */
record SacctAmounts(SacctRow row) {
    private static final List<String> CPUS =
            List.of("ncpus", "alloccpus", "alloctres", "cputimeraw", "cputime", "reqcpus", "reqtres");
    private static final List<String> NODES =
            List.of("nnodes", "allocnodes", "alloctres", "nodelist", "reqnodes", "reqtres");
    private static final List<String> GPUS = List.of("alloctres", "allocgres", "reqtres", "reqgres");
    private static final List<String> MEMORY = List.of("alloctres", "reqtres", "reqmem");

    /** Its name, or a range of them in brackets, and what follows. */
    private static final Pattern HOSTS = Pattern.compile("(?:[^,\\[]++|\\[[^\\]]*+])++");

    static String[] fieldsFor(TraceOptions.Width width) {
        if (width == TraceOptions.Width.CPUS) {
            return CPUS.toArray(String[]::new);
        }
        return (width == TraceOptions.Width.NODES ? NODES : GPUS).toArray(String[]::new);
    }

    Amount width(TraceOptions.Width of) {
        return switch (of) {
            case CPUS ->
                best(
                        CPUS,
                        "cpu",
                        (field, cell) ->
                                field.startsWith("cputime") ? overElapsed(field, cell) : Counts.strictCount(cell));
            case NODES ->
                best(NODES, "node", (field, cell) -> field.equals("nodelist") ? hosts(cell) : Counts.strictCount(cell));
            case GPUS ->
                best(GPUS, "", (field, cell) -> field.equals("reqgres") ? requestedGpus(cell) : Counts.gpus(cell));
        };
    }

    /** Of the whole job. */
    Amount memory() {
        return best(
                MEMORY,
                "mem",
                (field, cell) -> field.equals("reqmem") ? requestedMemory(cell) : Counts.size(cell, 1 << 20));
    }

    /**
     * If none gives it, a field that cannot be read or is cut short is a fault.
     *
     * @param key its name in a list of resources, or empty if the parser takes the whole list
     */
    private Amount best(List<String> fields, String key, ToLongBiFunction<String, String> parser) {
        TraceException fault = null;
        for (String field : fields) {
            try {
                long value = row.read(
                        cell -> field.matches(".*[tg]res")
                                ? inList(field, cell, key, parser)
                                : parser.applyAsLong(field, cell),
                        field);
                if (value > 0) {
                    return new Amount(row.heading(field), value);
                }
            } catch (TraceException e) {
                fault = fault != null ? fault : e;
            }
        }
        if (fault != null) {
            throw fault;
        }
        return Amount.NONE;
    }

    /** The default layout cuts a long list short, and ends it with a plus sign. The entries before the last still hold. */
    private static long inList(String field, String list, String key, ToLongBiFunction<String, String> parser) {
        boolean cut = list.endsWith("+");
        String whole = cut ? list.substring(0, Math.max(0, list.lastIndexOf(','))) : list;
        long value = key.isEmpty()
                ? parser.applyAsLong(field, whole)
                : Fields.of(whole, ",").stream()
                        .filter(entry -> entry.startsWith(key + "="))
                        .mapToLong(entry -> parser.applyAsLong(field, entry.substring(key.length() + 1)))
                        .findFirst()
                        .orElse(0);
        if (value == 0 && cut) {
            throw new IllegalArgumentException("its resources are cut short; run " + ForeignFormats.SACCT_COMMAND);
        }
        return value;
    }

    /** As with --gres, it is for each node unless it says otherwise. */
    private long requestedGpus(String cell) {
        return new Amount("", Counts.askedGpus(cell))
                .times(
                        cell.contains("PER_JOB:gpu")
                                ? 1
                                : width(TraceOptions.Width.NODES).value())
                .value();
    }

    private long overElapsed(String field, String cell) {
        long elapsed = row.read(SacctJobs::duration, "elapsed", "elapsedraw");
        if (elapsed <= 0) {
            return 0;
        }
        return Math.round(
                (double) (field.endsWith("raw") ? Quantities.decimal(cell) : SacctJobs.duration(cell)) / elapsed);
    }

    /** Reads {@code gpu[01-03,7],login}. */
    private static long hosts(String list) {
        if (list.endsWith("+") || list.contains(" ")) {
            return 0;
        }
        return HOSTS.matcher(list)
                .results()
                .mapToLong(host -> Pattern.compile("\\[([^\\]]*)]")
                        .matcher(host.group())
                        .results()
                        .mapToLong(ranges -> Counts.inRanges(ranges.group(1)))
                        .reduce(1, (one, other) -> Math.min(Limits.MACHINES, one * other)))
                .sum();
    }

    /** Before Slurm 21.08 it is for each CPU or each node, and ends in c or n. A question mark means that none was asked for. */
    private long requestedMemory(String cell) {
        if (cell.endsWith("?")) {
            return 0;
        } else if (!cell.matches(".*[cn]")) {
            return Counts.size(cell, 1 << 20);
        }
        return new Amount("", Counts.size(cell.substring(0, cell.length() - 1), 1 << 20))
                .times(width(cell.endsWith("c") ? TraceOptions.Width.CPUS : TraceOptions.Width.NODES)
                        .value())
                .value();
    }
}
