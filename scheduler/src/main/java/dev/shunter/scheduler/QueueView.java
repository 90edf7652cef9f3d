package dev.shunter.scheduler;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Whose turn it is in a class's queue under {@code auto}, which cannot be told from its jobs.
 *
 * @param reservedJob the id of the job that the queue's reservation is for
 * @param turns under fair shares, for each owner who has had one, how far the class's clock is from their next
 */
public record QueueView(Note.Queue queue, @Nullable String reservedJob, Map<String, Long> turns) {}
