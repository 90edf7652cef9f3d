package dev.shunter.trace.formats.common;

import dev.shunter.scheduler.JobNeeds;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.text.Figures;
import dev.shunter.trace.Machines;
import dev.shunter.trace.text.Remarks;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Fits a trace's jobs to the machines. Slots count only if those are given as workers, and a resource only if one of them has it. */
final class JobSizes {
    private final Machines machines;
    private final boolean slotsCount;
    private final Set<String> counted;

    private final Set<String> asked = new HashSet<>();

    /** For each resource that does not count, how many jobs ask for it. */
    private final Map<String, Long> uncounted = new TreeMap<>();

    private long narrowed;
    private long tiny;
    private long tooLarge;
    private boolean onlyTooWide = true;
    private String firstTooLarge = "";

    JobSizes(Machines machines) {
        this.machines = machines;
        this.slotsCount = machines.hasWorkers();
        this.counted = machines.resources();
    }

    boolean counts(String resource) {
        return counted.contains(resource);
    }

    /** The jobs that fit no worker. */
    long tooLarge() {
        return tooLarge;
    }

    /** What counts of a job's needs, or null if no group for which it has a time has that much. */
    @Nullable
    JobNeeds fit(long line, JobNeeds given, long[] times) {
        JobNeeds needs = given.resources().isEmpty() ? given : given.with(countedOf(given.resources()));
        if (!slotsCount && needs.slots() > 1) {
            needs = JobNeeds.ONE_SLOT.with(needs.resources());
        }
        for (int group = 0; group < times.length; group++) {
            if (times[group] != RunTimes.CANNOT_RUN
                    && machines.groups().get(group).fits(needs)) {
                long memory = needs.resources().amountOf(Resources.MEMORY);
                tiny += memory > 0
                                && memory < Limits.LEAST_MEMORY
                                && machines.groups().get(group).resources().amountOf(Resources.MEMORY)
                                        >= Limits.LEAST_MEMORY
                        ? 1
                        : 0;
                narrowed += needs.slots() < given.slots() ? 1 : 0;
                return needs;
            }
        }
        List<MachineGroup> groups = IntStream.range(0, times.length)
                .filter(group -> times[group] != RunTimes.CANNOT_RUN)
                .mapToObj(machines.groups()::get)
                .toList();
        int widest = groups.stream().mapToInt(MachineGroup::width).max().orElseThrow();
        onlyTooWide &= needs.slots() > widest;
        if (tooLarge++ == 0) {
            Map<String, Long> most = needs.resources().toMap();
            most.replaceAll((name, unused) -> groups.stream()
                    .mapToLong(group -> group.resources().amountOf(name))
                    .max()
                    .orElseThrow());
            firstTooLarge = "line " + line + ", needs " + needs.describe() + " where "
                    + needs.shortfall(widest, Resources.of(most));
        }
        return null;
    }

    private Resources countedOf(Resources all) {
        Map<String, Long> dropped = new HashMap<>();
        for (int i = 0; i < all.size(); i++) {
            asked.add(all.name(i));
            if (!counts(all.name(i))) {
                uncounted.merge(all.name(i), 1L, Long::sum);
                dropped.put(all.name(i), 0L);
            }
        }
        if (dropped.isEmpty()) {
            return all;
        }
        return dropped.size() == all.size() ? Resources.NONE : all.with(dropped);
    }

    /** Once all the jobs are in. Returns why those that are too large were skipped, or null. */
    @Nullable
    String finish(long jobs, boolean skipLarge, Remarks remarks) {
        for (String name : counted) {
            if (!asked.contains(name) && !name.equals(Resources.MEMORY) && !name.equals(Resources.GPUS)) {
                throw remarks.fault(
                        "--machines gives '" + name
                                + "', which no job asks for; the resources are memory, gpus, and those that the trace names, as in a column resource:licence");
            } else if (!asked.contains(name)) {
                remarks.note("--machines gives " + name + ", but no job asks for any");
            }
        }
        String how = onlyTooWide ? "wider" : "larger";
        if (tooLarge > 0 && !skipLarge) {
            throw remarks.fault(Figures.format(
                    "%,d of %,d jobs are %s than any worker that could run them; the first, on %s. Give %s workers with --machines, or leave those jobs out with --skip-wide",
                    tooLarge, jobs + tooLarge, how, firstTooLarge, how));
        }
        String example = machines.classes().get(0) + "=4x16";
        if (narrowed > 0) {
            remarks.note(Figures.format(
                    "%,d of %,d jobs used more than one processor; here each job takes one machine, unless --machines gives workers with slots, like %s",
                    narrowed, jobs, example));
        }
        if (tiny > 0) {
            String cause = Figures.format(
                    "%,d of %,d jobs ask for under 1M of memory; in a CSV a number with no unit is bytes, so write 20G, or head the column 'memory (GB)'",
                    tiny, jobs);
            if (tiny > (jobs + tooLarge) / 2) {
                throw remarks.fault(cause);
            }
            remarks.note(cause);
        }
        uncounted.forEach((name, count) -> remarks.note(Figures.format(
                "%,d of %,d jobs ask for %s, which counts only if --machines gives some, like %s:%s=%s",
                count, jobs + tooLarge, name, example, name, name.equals(Resources.MEMORY) ? "256G" : "4")));
        return tooLarge == 0 ? null : how + " than any worker";
    }
}
