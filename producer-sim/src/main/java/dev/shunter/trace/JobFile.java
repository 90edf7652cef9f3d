package dev.shunter.trace;

import dev.shunter.api.jobs.JobSpec;
import java.util.List;

/**
 * Jobs to submit to live pools, read whole and found sound.
 *
 * @param notes what the user should know about how the file was read
 */
public record JobFile(List<JobSpec> jobs, List<String> notes) {}
