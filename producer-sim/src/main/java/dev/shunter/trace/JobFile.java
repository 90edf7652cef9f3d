package dev.shunter.trace;

import dev.shunter.schemas.JobRequest;
import java.util.List;

/**
 * Jobs to submit to live pools, read whole and found sound. Each has a pool and an id, and no release.
 *
 * @param notes what the user should know about how the file was read
 */
public record JobFile(List<JobRequest> jobs, List<String> notes) {}
