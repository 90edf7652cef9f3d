package dev.shunter.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.EnumMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The limits that {@code ulimit} sets, which a job takes from its submitter. They go by Slurm's names. */
public enum ProcessLimit {
    AS("address space", "v", 1024),
    CORE("core file size", "c", 512),
    CPU("cpu time", "t", 1),
    DATA("data size", "d", 1024),
    FSIZE("file size", "f", 512),
    MEMLOCK("locked memory", "l", 1024),
    NOFILE("open files", "n", 1),
    NPROC("processes", "u", 1),
    RSS("resident set", "m", 1024),
    STACK("stack size", "s", 1024);

    /** The variable that carries a job's soft limits to its worker, as in "CORE=0 STACK=8388608". */
    public static final String VARIABLE = "SHUNTER_LIMITS";

    public static final long UNLIMITED = Long.MAX_VALUE;

    private static final Pattern ENTRY = Pattern.compile("([A-Z]+)=(\\d{1,18}|unlimited)");

    private final String title;
    private final String letter;
    private final int unit;

    ProcessLimit(String title, String letter, int unit) {
        this.title = title;
        this.letter = letter;
        this.unit = unit;
    }

    /** Those of this process. Empty where there is no /proc. */
    public static Map<ProcessLimit, Long> own(boolean hard) {
        Map<ProcessLimit, Long> limits = new EnumMap<>(ProcessLimit.class);
        try (InputStream in = new FileInputStream("/proc/self/limits")) {
            String table = new String(in.readAllBytes(), UTF_8);
            for (ProcessLimit limit : values()) {
                String row = table.substring(table.indexOf("Max " + limit.title));
                StringTokenizer columns = new StringTokenizer(row.substring(("Max " + limit.title).length()));
                String soft = columns.nextToken();
                limits.put(limit, number(hard ? columns.nextToken() : soft));
            }
            return limits;
        } catch (IOException e) {
            return Map.of();
        }
    }

    private static long number(String text) {
        return text.equals("unlimited") || text.length() > 18 ? UNLIMITED : Long.parseLong(text);
    }

    /** For the {@link #VARIABLE}. */
    public static String write(Map<ProcessLimit, Long> limits) {
        StringJoiner text = new StringJoiner(" ");
        limits.forEach((limit, value) -> text.add(limit + "=" + (value == UNLIMITED ? "unlimited" : value)));
        return text.toString();
    }

    /** It passes over the limits that this release does not know. */
    public static Map<ProcessLimit, Long> read(String text) {
        Map<ProcessLimit, Long> limits = new EnumMap<>(ProcessLimit.class);
        for (Matcher entry = ENTRY.matcher(text); entry.find(); ) {
            for (ProcessLimit limit : values()) {
                if (limit.name().equals(entry.group(1))) {
                    limits.put(limit, number(entry.group(2)));
                }
            }
        }
        return limits;
    }

    /** The line that sets the soft limit in sh. For the number of processes, dash has another letter than the other shells. */
    public String command(long value) {
        String amount = value == UNLIMITED ? "unlimited" : Long.toString(value / unit);
        return "ulimit -S -" + letter + " " + amount + (this == NPROC ? " 2>/dev/null || ulimit -S -p " + amount : "");
    }
}
