package dev.shunter.worker.launch;

import dev.shunter.api.jobs.Numbering;
import dev.shunter.api.jobs.RunFacts;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.Start;
import dev.shunter.schemas.StopDetails;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The router's order to run a job.
 *
 *
 * @param ahead whether the job was handed ahead, since it is short
 * @param array that the job is in
 * @param machines all that the job holds
 * @param slots the same, by their places among the worker's machines, from 0
 * @param settings those of the job's launch
 * @param resources those that it holds
 * @param stops if it is resumable, or has been stopped
 */
public record Order(
        Start start,
        StartTime time,
        boolean ahead,
        @Nullable String array,
        List<String> machines,
        List<Integer> slots,
        Map<String, String> settings,
        JobResources resources,
        @Nullable StopDetails stops) {
    public boolean isResumable() {
        return stops != null && stops.getResumable();
    }

    /** How many earlier runs have left it their work. */
    public int resumed() {
        return stops == null ? 0 : stops.getResumed();
    }

    RunFacts facts(String host) {
        Numbering numbering = launch().numbering();
        return new RunFacts(
                start.getJob(),
                array,
                numbering == null ? null : numbering.numberOf(start.getJob(), array),
                host,
                start.getAttempt(),
                resources.getGpus().stream().map(String::valueOf).collect(Collectors.joining(",")));
    }

    public LaunchSettings launch() {
        return new LaunchSettings(settings);
    }
}
