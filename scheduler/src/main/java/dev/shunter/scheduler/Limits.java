package dev.shunter.scheduler;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The largest inputs that a pool takes. Together they keep every time and every sum inside a {@code long}. */
public final class Limits {
    /** 10<sup>11</sup> seconds, so Unix times fit. */
    public static final long RELEASE = 100_000_000_000_000_000L;
    /** 10<sup>10</sup> seconds. */
    public static final long RUN_TIME = 10_000_000_000_000_000L;
    /** A weight of 10<sup>9</sup>. */
    public static final long WEIGHT = 1_000_000_000_000_000L;
    /** The most that the run times of a pool's unfinished jobs may add up to. It also bounds the sum of their weights. */
    public static final long SUM = 3_000_000_000_000_000_000L;

    public static final int ID_BYTES = 256;
    public static final int NAME_BYTES = 64;
    public static final int MACHINE_NAME_BYTES = 80;
    public static final int KIND_BYTES = 256;

    /** The largest size of a job. Its inverse is the smallest. */
    public static final double SIZE = 1e18;

    /** The kinds and owners whose times a pool remembers, besides those of its unfinished jobs. */
    public static final int KINDS_REMEMBERED = 10_000;

    /** The kinds among a pool's unfinished jobs that give no times. Each owner's count apart, and jobs of no kind count as one. */
    public static final int KINDS_IN_USE = 100_000;

    /** The classes for which a pool learns times of their own. Any more share one estimate for each kind. */
    public static final int CLASSES_LEARNT = 100;

    public static final int MACHINES = 50_000;
    public static final int JOBS = 20_000_000;
    /** The jobs that are submitted as one array. */
    public static final int ARRAY = 1_000_000;

    /** The ids that a job comes after. */
    public static final int AFTER = 1000;

    /** The workers that one job names, to run on or not. */
    public static final int NAMED_WORKERS = 1000;

    /** The different choices of workers among one owner's unfinished jobs. A search for a job to start may look at each. */
    public static final int WORKER_CHOICES = 2000;

    /** The paused workers of a pool, and also the lost ones that it remembers. */
    public static final int ABSENT_WORKERS = 1000;

    public static final int REASON_BYTES = 200;
    public static final int PARTITIONS = 100;

    /** The owners with a share or a cap of their own. */
    public static final int SHARES = 1000;

    /** The resources that one job or worker names, with memory and GPUs. */
    public static final int RESOURCES = 16;

    /** Of any one resource, for a job or a worker. As memory, it is 100T. */
    public static final long AMOUNT = 100L << 40;

    /** What a live job may ask for. Less is a number whose unit was left out. */
    public static final long LEAST_MEMORY = 1 << 20;

    public static final int GPUS = 1024;

    /** The runs that one job may end early and go on from. */
    public static final int STOPS = 1000;

    /** A day. */
    public static final long STOP_COST = 86_400_000_000L;

    public static final int RETRIES = 100;

    public static final int LOST_WORKERS = 1_000_000;
    /** The {@link #charsOf} a pool's unfinished jobs, added up. */
    public static final long ARGUMENT_CHARS = 100_000_000;

    private Limits() {}

    /**
     * Roughly the memory that a job's submitter controls: the characters of its arguments and of the ids that it comes after,
     * with some more for each, and in a live pool those of its kind. An absurd number of classes counts like as many arguments.
     */
    public static long charsOf(Job job, boolean live) {
        long chars = live ? 16L * Math.max(0, job.times().classes().size() - 16) : 0;
        for (String argument : job.launch().arguments()) {
            chars += argument.length() + 16;
        }

        for (String id : job.ties().after()) {
            chars += id.length() + 16;
        }
        WorkerNames workers = job.traits().needs().workers();
        chars += workers.isAny()
                ? 0
                : workers.all().stream().mapToInt(String::length).sum();
        String kind = job.traits().kind();
        return live && kind != null ? chars + kind.length() : chars;
    }

    /** Roughly the memory of some launch settings, which count once however many jobs have them. */
    public static long charsOf(Map<String, String> settings) {
        return settings.entrySet().stream()
                .mapToLong(setting ->
                        setting.getKey().length() + setting.getValue().length() + 64)
                .sum();
    }

    /**
     * Throws {@link Refusal} if an owner would hold more than three quarters of the room that the others leave under one of a pool's limits.
     * So no owner can use the limit up.
     *
     * @param own what the owner would hold, less their last job
     * @param left what would remain under the limit
     * @param what the limit is on
     */
    public static void checkLeavesRoom(double own, double left, String what) {
        if (own > 3 * left) {
            throw new Refusal(
                    Refusal.Reason.LIMIT,
                    "one owner may take only three quarters of the room that others leave under the pool's limit on "
                            + what);
        }
    }

    /** Returns a job's id, or throws {@link IllegalArgumentException} if it is empty or too long. */
    public static String checkId(String id) {
        return checkLength("a job's id", id, ID_BYTES);
    }

    /** Returns the name of a pool, class or worker, or throws {@link IllegalArgumentException}. */
    public static String checkName(String what, String name) {
        return checkName(what, name, NAME_BYTES);
    }

    static String checkName(String what, String name, int maxBytes) {
        checkLength(what, name, maxBytes);
        for (int i = 0; i < name.length(); i++) {
            if (Character.isISOControl(name.charAt(i))) {
                throw new IllegalArgumentException(what + " holds a control character");
            }
        }
        return name;
    }

    static void checkRange(String what, long millionths, long max) {
        if (millionths < 0) {
            throw new IllegalArgumentException(what + " is negative");
        }
        if (millionths > max) {
            throw new IllegalArgumentException(what + " is above the limit of " + max / 1_000_000);
        }
    }

    private static String checkLength(String what, String text, int maxBytes) {
        if (text.isEmpty()) {
            throw new IllegalArgumentException(what + " is empty");
        }
        if (text.length() * 3L > maxBytes && text.getBytes(UTF_8).length > maxBytes) {
            throw new IllegalArgumentException(what + " is longer than the limit of " + maxBytes + " bytes");
        }
        return text;
    }

    /** Returns it, or throws {@link IllegalArgumentException}. */
    public static long checkStopCost(long time) {
        if (time < 0 || time > STOP_COST) {
            throw new IllegalArgumentException("the cost of a stop must be from 0 to a day");
        }
        return time;
    }

    /** A time limit, in the largest unit that it is a whole number of. */
    public static String inWords(long micros) {
        for (TimeUnit unit : List.of(TimeUnit.DAYS, TimeUnit.HOURS, TimeUnit.MINUTES)) {
            if (micros % unit.toMicros(1) == 0) {
                return micros / unit.toMicros(1) + unit.name().substring(0, 1).toLowerCase(Locale.ROOT);
            }
        }
        return BigDecimal.valueOf(micros, 6).stripTrailingZeros().toPlainString() + "s";
    }
}
