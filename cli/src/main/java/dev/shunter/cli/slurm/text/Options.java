package dev.shunter.cli.slurm.text;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Numbering;
import dev.shunter.schemas.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The options that were given, by their full names. A flag has an empty value. */
public final class Options {
    private final Map<String, List<String>> values = new LinkedHashMap<>();
    private final List<String> operands = new ArrayList<>();

    public void add(String name, String value) {
        // So that the names are in the order of their last use.
        List<String> all = requireNonNullElse(values.remove(name), new ArrayList<>());
        all.add(value);
        values.put(name, all);
    }

    /** Puts those on top of these. */
    public void addAll(Options later) {
        later.values.forEach((name, all) -> all.forEach(value -> add(name, value)));
    }

    public void remove(String name) {
        values.remove(name);
    }

    public List<String> operands() {
        return operands;
    }

    public List<String> names() {
        return List.copyOf(values.keySet());
    }

    public boolean has(String name) {
        return values.containsKey(name);
    }

    /** The last that it was given. */
    public @Nullable String get(String name) {
        List<String> all = values.get(name);
        return all == null ? null : all.get(all.size() - 1);
    }

    public String get(String name, String otherwise) {
        return requireNonNullElse(get(name), otherwise);
    }

    /** For an option that takes a list with commas, and may be repeated. */
    public List<String> list(String name) {
        List<String> entries = new ArrayList<>();
        values.getOrDefault(name, List.of()).forEach(value -> entries.addAll(Lists.split(value)));
        return entries;
    }

    /** Null if it was not given. The reader throws {@link IllegalArgumentException} for what it cannot read. */
    public <T> @Nullable T read(String name, Function<String, T> reader) {
        String text = get(name);
        try {
            return text == null ? null : reader.apply(text);
        } catch (IllegalArgumentException e) {
            throw SlurmError.badOption("Invalid --" + name + " specification: " + e.getMessage());
        }
    }

    /** 0 if it was not given. */
    public int count(String name) {
        String text = get(name);
        Long count = text == null ? null : Numbering.parse(text.strip());
        if (text != null && (count == null || count > 1_000_000)) {
            throw new SlurmError("Invalid numeric value \"" + Text.excerpt(text) + "\" for --" + name + ".");
        }
        return count == null ? 0 : count.intValue();
    }

    public void refuseOperands() {
        if (!operands.isEmpty()) {
            throw new SlurmError("Unrecognized option: " + Text.excerpt(operands.get(0)));
        }
    }
}
