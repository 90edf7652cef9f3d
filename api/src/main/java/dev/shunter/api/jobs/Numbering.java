package dev.shunter.api.jobs;

import org.jspecify.annotations.Nullable;

/**
 * Says that an id is the first of some {@linkplain dev.shunter.api.ShunterClient#takeNumbers numbers}. In an array, the last task has
 * that number, and the others have those that follow it, in order.
 */
public record Numbering(int firstTask, int lastTask) {
    /** For a job of no array. */
    public static final Numbering SINGLE = new Numbering(0, 0);

    /** The most numbers that can be taken at once. */
    public static final int MOST = 100_001;

    public Numbering {
        if (firstTask < 0 || lastTask < firstTask || lastTask - firstTask >= MOST) {
            throw new IllegalArgumentException("the tasks of a numbered array must lie within " + MOST + " numbers");
        }
    }

    /** Null unless the text is a job number, as those are written. */
    public static @Nullable Long parse(String text) {
        return !text.isEmpty() && text.length() <= 15 && text.charAt(0) != '0' && isDigits(text)
                ? Long.valueOf(text)
                : null;
    }

    private static boolean isDigits(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return true;
    }

    /** How many to take. */
    public int count() {
        return lastTask - firstTask + 1;
    }

    public long numberOf(long id, int task) {
        return task == lastTask ? id : id + 1 + task - firstTask;
    }

    public int taskOf(long id, long number) {
        return number == id ? lastTask : (int) (number - id - 1 + firstTask);
    }

    /** Null if the ids do not fit this. */
    public @Nullable Long numberOf(String job, @Nullable String array) {
        Long id = parse(array == null ? job : array);
        if (array == null || id == null) {
            return id;
        }
        int task = Tasks.numberOf(job, array);
        return task < firstTask || task > lastTask ? null : numberOf(id, task);
    }
}
