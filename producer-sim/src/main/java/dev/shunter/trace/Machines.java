package dev.shunter.trace;

import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Resources;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The machines that a trace is played on, as {@code --machines} gives them.
 *
 * @param speeds for each group, how many times faster than the trace's one time for each job it runs
 */
public record Machines(List<MachineGroup> groups, List<BigDecimal> speeds) {
    private static final Pattern GROUP = Pattern.compile(
            "(.+?)\\s*=\\s*(\\d{1,9})(?:\\s*[xX×]\\s*(\\d{1,9}))?(?:\\s*@\\s*(\\d{1,6}(?:\\.\\d{1,9})?))?\\s*(:.*)?");

    public Machines {
        groups = MachineGroup.checkPool(groups);
        speeds = List.copyOf(speeds);
    }

    /** Reads {@code v100=8,k80=4}, {@code v100=3x8} {@code fast=4@2.5} or {@code node=2x96:memory=384G:gpus=8}, or throws {@link IllegalArgumentException}. */
    public static Machines parse(String text) {
        List<MachineGroup> groups = new ArrayList<>();
        List<BigDecimal> speeds = new ArrayList<>();
        for (String part : text.split(",", -1)) {
            Matcher group = GROUP.matcher(part.strip());
            // A name with a count in it is a slip further on, which must not pass for an odd name.
            if (!group.matches() || group.group(1).matches(".*=\\s*\\d.*")) {
                throw new IllegalArgumentException(
                        "'" + Text.excerpt(part)
                                + "' is not CLASS=COUNT or CLASS=WORKERSxSLOTS, with or without @SPEED and then :RESOURCE=AMOUNT");
            }
            if (group.group(1).matches("gpus|memory")
                    && !groups.isEmpty()
                    && !groups.get(groups.size() - 1).resources().isEmpty()) {
                throw new IllegalArgumentException("'" + Text.excerpt(part)
                        + "' would be a class; put a colon before a resource, and not a comma");
            }
            BigDecimal speed = group.group(4) == null ? BigDecimal.ONE : new BigDecimal(group.group(4));
            if (speed.signum() == 0) {
                throw new IllegalArgumentException("the speed of '" + group.group(1) + "' must be above 0");
            }
            int count = Integer.parseInt(group.group(2));
            MachineGroup bare = group.group(3) == null
                    ? new MachineGroup(group.group(1), count)
                    : MachineGroup.ofWorkers(group.group(1), count, Integer.parseInt(group.group(3)));
            groups.add(
                    group.group(5) == null
                            ? bare
                            : bare.with(resources(group.group(5).substring(1))));
            speeds.add(speed);
        }
        return new Machines(groups, speeds);
    }

    private static Resources resources(String text) {
        Map<String, Long> amounts = new HashMap<>();
        for (String part : text.split(":", -1)) {
            String[] sides = part.strip().split("\\s*=\\s*", -1);
            if (sides.length != 2
                    || !(sides[0].equals(Resources.MEMORY) ? !sides[1].contains("@") : sides[1].matches("\\d{1,15}"))) {
                throw new IllegalArgumentException(
                        "'" + Text.excerpt(part) + "' is not a resource like memory=384G or gpus=8"
                                + (part.contains("@") ? "; a speed goes before the resources" : ""));
            }
            if (amounts.put(sides[0], Quantities.size(sides[1])) != null) {
                throw new IllegalArgumentException("'" + Text.excerpt(sides[0]) + "' is given twice for one class");
            }
        }
        return Resources.of(amounts);
    }

    /** The resources that count, which are those that any group has. */
    public Set<String> resources() {
        return groups.stream()
                .flatMap(group -> group.resources().toMap().keySet().stream())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    public static Machines oneEach(Collection<String> classes) {
        return new Machines(
                classes.stream().map(name -> new MachineGroup(name, 1)).toList(),
                Collections.nCopies(classes.size(), BigDecimal.ONE));
    }

    /** Whether jobs' slots count. If not, every job takes one machine. */
    public boolean hasWorkers() {
        return groups.stream().anyMatch(group -> group.perWorker() > 0);
    }

    public List<String> classes() {
        return List.copyOf(groups.stream().map(MachineGroup::machineClass).toList());
    }

    public boolean hasSpeed(int group) {
        return speeds.get(group).compareTo(BigDecimal.ONE) != 0;
    }

    /** A time at speed 1, as this group takes it. */
    public long scale(long time, int group) {
        if (time == RunTimes.CANNOT_RUN || !hasSpeed(group)) {
            return time;
        }
        return BigDecimal.valueOf(time)
                .divide(speeds.get(group), 0, RoundingMode.HALF_EVEN)
                .min(BigDecimal.valueOf(Long.MAX_VALUE))
                .longValueExact();
    }
}
