package dev.shunter.trace.plan;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.MachineGroup;
import dev.shunter.scheduler.Resources;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Machines;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Machines as {@code --machines} gives them, where a class may also be like another. Each method may throw {@link IllegalArgumentException}. */
public record MachineMix(List<Part> parts) {
    /**
     * One class.
     *
     * @param count of its workers, or where it has none, of its machines
     * @param slots of each worker, or 0
     * @param speed how many times faster it is than the class that it is like
     * @param like the class whose times it takes from the trace, which is usually itself
     */
    public record Part(String name, int count, int slots, BigDecimal speed, Resources resources, String like) {
        public Part withCount(int other) {
            return new Part(name, other, slots, speed, resources, like);
        }

        int allSlots() {
            return count * Math.max(1, slots);
        }

        MachineGroup group() {
            return (slots == 0 ? new MachineGroup(name, count) : MachineGroup.ofWorkers(name, count, slots))
                    .with(resources);
        }

        @Override
        public String toString() {
            return name + "=" + count + (slots == 0 ? "" : "x" + slots)
                    + (speed.compareTo(BigDecimal.ONE) == 0 ? "" : "@" + speed.toPlainString())
                    + resources.toMap().entrySet().stream()
                            .map(each -> ":" + each.getKey() + "=" + Resources.format(each.getKey(), each.getValue()))
                            .collect(Collectors.joining())
                    + (like.equals(name) ? "" : ":like=" + like);
        }
    }

    private static final Pattern LIKE = Pattern.compile(":\\s*like\\s*=([^:]*)");
    private static final Pattern ZERO = Pattern.compile(":\\s*([^:=]+?)\\s*=\\s*0+\\s*(?=:|$)");
    private static final Pattern NONE = Pattern.compile("\\s*([^=]+?)\\s*=\\s*0+\\s*");

    public MachineMix {
        parts = List.copyOf(parts);
    }

    public static MachineMix parse(String text) {
        return new MachineMix(List.of()).with(text);
    }

    /** With these classes added, or with other counts. What a class that it has already does not state stays, and 0 removes it. */
    public MachineMix with(String changes) {
        Map<String, Part> all = new LinkedHashMap<>();
        parts.forEach(part -> all.put(part.name, part));
        Set<String> named = new HashSet<>();
        for (String text : changes.split(",", -1)) {
            Matcher none = NONE.matcher(text);
            Part part = none.matches() ? all.get(none.group(1)) : read(text, all);
            if (part == null || !named.add(part.name)) {
                throw new IllegalArgumentException(
                        part == null
                                ? "there is no class '" + Text.excerpt(none.group(1)) + "' to remove"
                                : "the class '" + part.name + "' is named twice");
            }
            if (!all.containsKey(part.name)
                    && all.values().stream().anyMatch(earlier -> earlier.like.equals(part.name))) {
                throw new IllegalArgumentException(
                        "the class '" + part.name + "' must come before those that are like it");
            }
            all.put(part.name, none.matches() ? part.withCount(0) : part);
        }
        MachineMix changed = new MachineMix(List.copyOf(all.values()));
        MachineGroup.checkPool(changed.present().stream().map(Part::group).toList());
        return changed;
    }

    private static Part read(String text, Map<String, Part> known) {
        Matcher like = LIKE.matcher(text);
        String model = like.find()
                ? Limits.checkName("the class after like=", like.group(1).strip())
                : null;
        Machines one = Machines.parse(like.replaceFirst(""));
        MachineGroup group = one.groups().get(0);
        // A class that is like one of the fleet has that one's speed too, and if it is new, its size.
        Part other = model == null || model.equals(group.machineClass()) ? null : known.get(model);
        Part before = known.getOrDefault(
                group.machineClass(),
                new Part(
                        group.machineClass(),
                        0,
                        other == null ? 0 : other.slots,
                        BigDecimal.ONE,
                        other == null ? Resources.NONE : other.resources,
                        group.machineClass()));
        BigDecimal speed = text.contains("@") || model != null ? one.speeds().get(0) : before.speed;
        Map<String, Long> resources = new HashMap<>(group.resources().toMap());
        ZERO.matcher(text).results().forEach(none -> resources.put(none.group(1), 0L));
        return new Part(
                before.name,
                group.count() / group.width(),
                group.perWorker() > 0 ? group.perWorker() : before.slots,
                other == null ? speed : speed.multiply(other.speed).stripTrailingZeros(),
                before.resources.with(resources),
                other != null ? other.like : requireNonNullElse(model, before.like));
    }

    /** With this class in place of any of its name. */
    MachineMix with(Part part) {
        if (parts.stream().noneMatch(each -> each.name.equals(part.name))) {
            return new MachineMix(Stream.concat(parts.stream(), Stream.of(part)).toList());
        }
        return new MachineMix(parts.stream()
                .map(each -> each.name.equals(part.name) ? part : each)
                .toList());
    }

    List<Part> present() {
        return parts.stream().filter(part -> part.count > 0).toList();
    }

    /** Workers count as one each. */
    public int size() {
        return parts.stream().mapToInt(Part::count).sum();
    }

    @Override
    public String toString() {
        return present().stream().map(String::valueOf).collect(Collectors.joining(","));
    }
}
