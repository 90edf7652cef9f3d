package dev.shunter.worker.launch;

import dev.shunter.client.launch.LaunchSettings;
import dev.shunter.schemas.JobResources;
import dev.shunter.schemas.Start;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The router's order to run a job.
 *
 * @param orderedAt the timestamp of its start event
 * @param array that the job is in
 * @param machines all that the job holds
 * @param slots the same, by their places among the worker's machines, from 0
 * @param settings those of the job's launch
 * @param resources those that it holds
 */
public record Order(
        Start start,
        long orderedAt,
        @Nullable String array,
        List<String> machines,
        List<Integer> slots,
        Map<String, String> settings,
        JobResources resources) {
    public LaunchSettings launch() {
        return new LaunchSettings(settings);
    }
}
