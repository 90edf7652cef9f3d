package dev.shunter.trace.formats;

import dev.shunter.api.jobs.Tasks;
import dev.shunter.scheduler.Limits;
import dev.shunter.trace.TaskList;
import dev.shunter.trace.TraceException;
import dev.shunter.trace.TraceOptions;
import dev.shunter.trace.formats.common.TraceBuilder;
import dev.shunter.trace.text.Blanks;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Reads a file in which each line is a task's argument. */
public final class TaskLines {
    private TaskLines() {}

    /** One task for each line that is not blank, with the line's number. Throws {@link TraceException}. */
    public static TaskList read(InputStream in, String name, TraceOptions options) {
        TraceBuilder file = new TraceBuilder(name, options);
        IntStream.Builder numbers = IntStream.builder();
        List<String> lines = new ArrayList<>();
        file.readWith(in, text -> {
            int number = 0;
            long chars = 0;
            for (String line = text.reader().readLine();
                    line != null;
                    line = text.reader().readLine()) {
                number++;
                chars += line.length();
                if (Blanks.trim(line).isEmpty()) {
                    file.note("skipped its blank lines; a task's number is still that of its line");
                } else if (lines.size() == Limits.ARRAY) {
                    throw file.fault(number, "an array can have " + Limits.ARRAY + " jobs at most");
                } else if (chars > Limits.ARGUMENT_CHARS) {
                    throw file.fault(
                            number,
                            "the lines pass a pool's limit of " + Limits.ARGUMENT_CHARS + " characters of arguments");
                } else {
                    if (Blanks.trim(line).length() < line.length()) {
                        file.note("some lines begin or end with a blank, which stays part of the argument");
                    }
                    numbers.add(number);
                    lines.add(line);
                }
            }
        });
        if (lines.isEmpty()) {
            throw file.fault("it has no line that is not blank");
        }
        return new TaskList(Tasks.ofLines(numbers.build().toArray(), lines), file.allNotes());
    }
}
