package dev.shunter.scheduler;

import java.util.List;

/**
 * One owner's use of a pool at one moment, for monitors.
 *
 * @param owner empty for the jobs that have none
 * @param slots those that their running jobs hold, as are the GPUs
 * @param waiting their other unfinished jobs
 * @param behindIn the classes in which their jobs go behind those of owners who hold less
 */
public record OwnerView(
        String owner, Share share, int slots, long gpus, int running, int waiting, List<String> behindIn) {}
