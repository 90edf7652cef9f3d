package dev.shunter.cli;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Fills a command's fields from a command line in which nothing is unusual. picocli takes as long to set up as all the rest of a
 * command through the API. This reads the same annotations, and leaves to picocli every line that it is not sure of, and so all
 * help and every complaint.
 */
final class PlainCommandLine {

    private record Target(
            Object owner, Field field, @Nullable Option option) {}

    private final Map<String, Target> options = new HashMap<>();
    /** A record would make its own methods for comparing as it ran. */
    private final IdentityHashMap<Target, List<String>> given = new IdentityHashMap<>();

    private final List<String> positionals = new ArrayList<>();
    private @Nullable Target rest;

    private PlainCommandLine() {}

    /** If it returns false, the command may be half filled. The words are those after its name. */
    static boolean fill(Object command, List<String> words) {
        PlainCommandLine line = new PlainCommandLine();
        try {
            line.scan(command);
            return line.split(words, command) && line.assign();
        } catch (Exception e) {
            return false;
        }
    }

    private void scan(Object owner) throws ReflectiveOperationException {
        for (Field field : owner.getClass().getDeclaredFields()) {
            Option option = field.getAnnotation(Option.class);
            if (option != null) {
                Target target = new Target(owner, field, option);
                for (String name : option.names()) {
                    options.put(name, target);
                }
            } else if (field.isAnnotationPresent(Parameters.class)) {
                rest = new Target(owner, field, null);
            } else if (field.isAnnotationPresent(Mixin.class)) {
                Object mixin = make(field.getType());
                field.setAccessible(true);
                field.set(owner, mixin);
                scan(mixin);
            }
        }
    }

    private boolean split(List<String> words, Object command) {
        for (Iterator<String> left = words.iterator(); left.hasNext(); ) {
            String word = left.next();
            Target target = options.get(word);
            if (word.equals("--")) {
                left.forEachRemaining(positionals::add);
            } else if (!word.startsWith("-")) {
                positionals.add(word);
                if (command instanceof TrailingWords.OptionsFirst) {
                    left.forEachRemaining(positionals::add);
                }
                // It is for picocli to say whether one of those is ambiguous.
                if (command instanceof TrailingWords.Taker
                        && positionals.stream().anyMatch(each -> each.startsWith("-"))) {
                    return false;
                }
            } else if (target == null) {
                return false;
            } else {
                String value = "true";
                if (target.field.getType() != boolean.class) {
                    value = left.hasNext() ? left.next() : "";
                }
                if (value.isEmpty() || value.startsWith("-") || value.contains("\"")) {
                    return false;
                }
                given.computeIfAbsent(target, unused -> new ArrayList<>()).add(value);
            }
        }
        return true;
    }

    private boolean assign() throws Exception {
        for (Map.Entry<Target, List<String>> entry : given.entrySet()) {
            if (!set(entry.getKey(), entry.getValue())) {
                return false;
            }
        }
        if (rest == null || positionals.isEmpty()) {
            // A field that needs no word starts with a value.
            return positionals.isEmpty() && (rest == null || valueOf(rest) != null);
        }
        return set(rest, positionals);
    }

    private static @Nullable Object valueOf(Target target) throws IllegalAccessException {
        target.field.setAccessible(true);
        return target.field.get(target.owner);
    }

    private static boolean set(Target target, List<String> words) throws Exception {
        Object value;
        if (target.field.getType() == List.class) {
            value = list(target, words);
        } else if (words.size() == 1) {
            value = convert(target, words.get(0));
        } else {
            value = null;
        }
        target.field.setAccessible(true);
        target.field.set(target.owner, value);
        return value != null;
    }

    private static List<String> list(Target target, List<String> words) {
        String separator = target.option == null ? "" : target.option.split();
        List<String> all = new ArrayList<>();
        words.forEach(word -> all.addAll(separator.isEmpty() ? List.of(word) : List.of(word.split(separator))));
        return all;
    }

    /** Null for a type that it leaves to picocli. */
    private static @Nullable Object convert(Target target, String word) throws Exception {
        Class<?> type = target.field.getType();
        if (target.option != null && target.option.converter().length > 0) {
            return make(target.option.converter()[0]).convert(word);
        } else if (type == String.class) {
            return word;
        } else if (type == boolean.class) {
            return true;
        } else if (type == int.class || type == Integer.class) {
            return Integer.valueOf(word);
        }
        if (type == Path.class) {
            return Path.of(word);
        }
        return type == Duration.class ? Converters.duration(word) : null;
    }

    private static <T> T make(Class<T> type) throws ReflectiveOperationException {
        Constructor<T> constructor = type.getDeclaredConstructor();
        constructor.setAccessible(true);
        return constructor.newInstance();
    }
}
