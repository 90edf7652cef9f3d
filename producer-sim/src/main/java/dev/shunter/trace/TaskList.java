package dev.shunter.trace;

import dev.shunter.api.jobs.Tasks;
import java.util.List;

/**
 * An array's tasks, as read from a file.
 *
 * @param notes what the user should know about how it was read
 */
public record TaskList(Tasks tasks, List<String> notes) {}
