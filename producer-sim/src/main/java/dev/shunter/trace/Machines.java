package dev.shunter.trace;

import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.schemas.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The machines that a trace is played on, as {@code --machines} gives them.
 *
 * @param speeds for each group, how many times faster than the trace's one time for each job it runs
 */
public record Machines(List<MachineGroup> groups, List<BigDecimal> speeds) {
    private static final Pattern GROUP = Pattern.compile(
            "(.+?)\\s*=\\s*(\\d{1,9})(?:\\s*[xX×]\\s*(\\d{1,9}))?(?:\\s*@\\s*(\\d{1,6}(?:\\.\\d{1,9})?))?");

    public Machines {
        groups = MachineGroup.checkPool(groups);
        speeds = List.copyOf(speeds);
    }

    /** Reads {@code v100=8,k80=4}, {@code v100=3x8} or {@code fast=4@2.5}, or throws {@link IllegalArgumentException}. */
    public static Machines parse(String text) {
        List<MachineGroup> groups = new ArrayList<>();
        List<BigDecimal> speeds = new ArrayList<>();
        for (String part : text.split(",", -1)) {
            Matcher group = GROUP.matcher(part.strip());
            if (!group.matches()) {
                throw new IllegalArgumentException("'" + Text.excerpt(part)
                        + "' is not CLASS=COUNT or CLASS=WORKERSxSLOTS, with or without @SPEED");
            }
            BigDecimal speed = group.group(4) == null ? BigDecimal.ONE : new BigDecimal(group.group(4));
            if (speed.signum() == 0) {
                throw new IllegalArgumentException("the speed of '" + group.group(1) + "' must be above 0");
            }
            int count = Integer.parseInt(group.group(2));
            groups.add(
                    group.group(3) == null
                            ? new MachineGroup(group.group(1), count)
                            : MachineGroup.ofWorkers(group.group(1), count, Integer.parseInt(group.group(3))));
            speeds.add(speed);
        }
        return new Machines(groups, speeds);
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
