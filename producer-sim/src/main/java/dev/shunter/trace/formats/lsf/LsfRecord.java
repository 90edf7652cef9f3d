package dev.shunter.trace.formats.lsf;

import dev.shunter.schemas.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A JOB_FINISH record. Its fields have no names, and two lists of hosts move those that follow. Old releases end it sooner. */
final class LsfRecord {
    // The places before the lists.
    static final int END = 2;
    static final int JOB = 3;
    static final int PROCESSORS = 6;
    static final int SUBMIT = 7;
    static final int START = 10;
    static final int USER = 11;
    private static final int ASKED = 13;
    private static final int LISTS = 22;

    // And after them.
    private static final int NAME = 2;
    private static final int AFTER_SHELL = 28;

    private static final Pattern FIELD = Pattern.compile("\"((?:[^\"]++|\"\")*+)\"|\\S+");

    private final List<String> fields = new ArrayList<>();
    private final BitSet quoted = new BitSet();
    private final int hosts;
    private final int rest;

    /** Throws {@link IllegalArgumentException}, as do the methods. */
    LsfRecord(String text) {
        for (Matcher field = FIELD.matcher(text); field.find(); ) {
            quoted.set(fields.size(), field.group(1) != null);
            fields.add(field.group(1) != null ? field.group(1).replace("\"\"", "\"") : field.group());
        }
        if (fields.size() <= USER) {
            throw new IllegalArgumentException("the record is cut short");
        }
        this.hosts = afterList(LISTS);
        this.rest = afterList(hosts);
    }

    private int afterList(int at) {
        long length = at < fields.size() ? number(at) : 0;
        if (length < 0 || (length > 0 && at + length >= fields.size())) {
            throw new IllegalArgumentException("field " + (at + 1) + " counts more hosts than follow it");
        }
        return at + 1 + (int) length;
    }

    String text(int at) {
        return at < fields.size() ? fields.get(at) : "";
    }

    long number(int at) {
        if (!isNumber(at)) {
            throw new IllegalArgumentException(
                    "field " + (at + 1) + ": '" + Text.excerpt(text(at)) + "' is not a number");
        }
        return Long.parseLong(text(at));
    }

    private boolean isNumber(int at) {
        return !quoted.get(at) && text(at).matches("-?\\d{1,11}");
    }

    /** One for each slot, or in the short form one like {@code 16*host} for each host. */
    List<String> hosts() {
        return hosts < fields.size() ? fields.subList(hosts + 1, rest) : List.of();
    }

    String name() {
        return text(rest + NAME);
    }

    /** Its place in its array, or 0. */
    long index() {
        return isNumber(indexAt()) ? number(indexAt()) : 0;
    }

    /** In kilobytes, or 0. */
    long peakMemory() {
        return isNumber(indexAt() + 1) ? Math.max(0, number(indexAt() + 1)) : 0;
    }

    /** OpenLava lacks one text before it. */
    private int indexAt() {
        return rest + AFTER_SHELL + (quoted.get(rest + AFTER_SHELL) ? 1 : 0);
    }

    /** What it asked for, with its queue's defaults first where the record has those. */
    String resources() {
        return (effectiveAt() < 0 ? "" : text(effectiveAt()) + " ") + text(ASKED);
    }

    /** In seconds, or 0. From release 9 it stands three before the effective resources, and is whole minutes. */
    long runLimit() {
        int at = effectiveAt() - 3;
        return at > 0 && isNumber(at) && number(at) > 0 && number(at) % 60 == 0 ? number(at) : 0;
    }

    /** Releases differ in what comes before it, so it is found by its look. */
    private int effectiveAt() {
        return IntStream.range(indexAt(), fields.size())
                .filter(at -> text(at).contains("select[") && text(at).contains("order["))
                .findFirst()
                .orElse(-1);
    }
}
