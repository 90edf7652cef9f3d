package dev.shunter.trace.formats.pbs;

import dev.shunter.scheduler.Limits;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.Amount;
import dev.shunter.trace.formats.common.Counts;
import dev.shunter.trace.text.Fields;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * What the job of a record held. Each of PBS's kinds leaves something out of some field, as with {@code exec_host=h/0*0} beside {@code
 * ncpus=48}, so a count is the largest that any gives. A value that cannot be read is an {@link IllegalArgumentException}.
 */
record PbsAmounts(Map<String, String> values) {
    private static final String ASKED = "Resource_List.";

    Amount width(TraceOptions.Width of) {
        return switch (of) {
            case CPUS -> cpus();
            case NODES -> nodes();
            case GPUS ->
                Amount.largest(
                        count(ASKED + "ngpus"),
                        inChunks("ngpus", 0, Counts::strictCount),
                        inVnodes("ngpus", Counts::strictCount),
                        Amount.largest(Stream.of("nodes", "neednodes", "nodect")
                                .flatMap(key -> Stream.of("gpus", "gpu")
                                        .map(name -> sum(ASKED + key, name, 0, Counts::strictCount)))
                                .toArray(Amount[]::new)),
                        count(ASKED + "gpus"),
                        count(ASKED + "gpu"),
                        inHosts("exec_gpus"));
        };
    }

    private Amount cpus() {
        Amount placed = inHosts("exec_host");
        Amount nodes = inNodes("ppn", 1);
        Amount procs = count(ASKED + "procs");
        // Torque gives both, but may also fill in nodes=1 beside the procs that were asked for.
        Amount both = new Amount(nodes.field(), placed.value() == 0 ? nodes.value() + procs.value() : 0);
        return Amount.largest(
                placed,
                count(ASKED + "ncpus"),
                count("total_execution_slots"),
                inVnodes("ncpus", Counts::strictCount),
                inChunks("ncpus", 1, Counts::strictCount),
                procs,
                nodes,
                both,
                count(ASKED + "mppwidth"));
    }

    /** Several chunks, which is what nodect counts, may share a host. */
    private Amount nodes() {
        return Amount.first(List.of(
                () -> new Amount(
                        "exec_host",
                        parts("exec_host").stream()
                                .map(place -> place.replaceFirst("[/*].*", ""))
                                .distinct()
                                .count()),
                () -> count("unique_node_count"),
                () -> inNodes("", 1),
                () -> count(ASKED + "nodect"),
                () -> inChunks("", 1, Counts::strictCount)));
    }

    /** Of the whole job. */
    Amount memory() {
        return Amount.first(List.of(
                () -> size("mem"),
                () -> inChunks("mem", 0, cell -> Counts.size(cell, 1)),
                () -> inVnodes("mem", cell -> Counts.size(cell, 1)),
                () -> size("pmem").times(cpus().value()),
                () -> size("vmem"),
                () -> size("pvmem").times(cpus().value()),
                () -> amount("resources_used.mem", cell -> Counts.size(cell, 1))));
    }

    /** Torque's {@code a/0+a/1+b/0-3,6}, or PBS's {@code a/0*8}. */
    private Amount inHosts(String key) {
        return amount(
                key,
                unused -> parts(key).stream()
                        .mapToLong(place -> place.contains("*")
                                ? Counts.strictCount(place.substring(place.indexOf('*') + 1))
                                : Counts.inRanges(
                                        place.substring(place.indexOf('/') + 1).replaceFirst("^\\D.*", "")))
                        .sum());
    }

    /** Adds up a resource over PBS's {@code 2:ncpus=8:mem=4gb+ncpus=1}. */
    private Amount inChunks(String resource, long otherwise, ToLongFunction<String> parser) {
        return sum(ASKED + "select", resource, otherwise, parser);
    }

    /** Adds up a resource over PBS's {@code (a:ncpus=8:mem=4gb)+(b[0]:ncpus=1+b[1]:ncpus=1)}. */
    private Amount inVnodes(String resource, ToLongFunction<String> parser) {
        return sum("exec_vnode", resource, 0, parser);
    }

    /** Adds up a property over Torque's {@code 2:ppn=8:gpus=1+node7:ppn=4#shared}. */
    private Amount inNodes(String property, long otherwise) {
        return sum(
                ASKED + (values.containsKey(ASKED + "nodes") ? "nodes" : "neednodes"),
                property,
                otherwise,
                Counts::strictCount);
    }

    private Amount sum(String key, String name, long otherwise, ToLongFunction<String> parser) {
        return amount(
                key,
                unused -> parts(key).stream()
                        .map(group -> Fields.of(group.replaceFirst("[#)].*", ""), ":"))
                        .mapToLong(group -> {
                            long each = group.stream()
                                    .filter(part -> part.startsWith(name + "="))
                                    .mapToLong(part -> parser.applyAsLong(part.substring(name.length() + 1)))
                                    .findFirst()
                                    .orElse(otherwise);
                            return new Amount(key, each)
                                    .times(Counts.count(group.get(0)))
                                    .value();
                        })
                        .reduce(0, (one, other) -> Math.min(Limits.AMOUNT, one + other)));
    }

    private List<String> parts(String key) {
        return Fields.of(values.getOrDefault(key, ""), "+").stream()
                .filter(part -> !part.isEmpty())
                .toList();
    }

    private Amount count(String key) {
        return amount(key, Counts::strictCount);
    }

    private Amount size(String name) {
        return amount(ASKED + name, cell -> Counts.size(cell, 1));
    }

    private Amount amount(String key, ToLongFunction<String> parser) {
        String cell = values.getOrDefault(key, "");
        try {
            return cell.isEmpty() ? Amount.NONE : new Amount(key.replace(ASKED, ""), parser.applyAsLong(cell));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
        }
    }
}
