package dev.shunter.streams.hosting;

import dev.shunter.client.JobRecords;
import dev.shunter.client.launch.CommandKind;
import dev.shunter.client.launch.LaunchSettings;
import dev.shunter.client.launch.Proofs;
import dev.shunter.scheduler.Ability;
import dev.shunter.schemas.JobSubmission;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Settles, as a live job arrives, whether its words are a command or a program's arguments. That goes by the workers which could
 * run it, and it stays so when they change.
 *
 * <pre>
 * it asks for a directory, a script or the like     a command: only workers with no program get it
 * it has an origin, and some worker has no program  the same
 * all the workers have programs                     arguments, with no origin: just what an earlier release would keep
 * there is no worker                                whichever comes first takes it in its own way
 * </pre>
 */
final class LaunchChoice {
    private LaunchChoice() {}

    /**
     * The job as the pool is to have it, or null if that is plainly as it was given. That record does not change.
     *
     * @param workers the abilities of each that could run it
     */
    static @Nullable JobSubmission settle(JobSubmission given, Set<Set<Ability>> workers, @Nullable Proofs proofs) {
        long withNoProgram = workers.stream()
                .filter(worker -> worker.contains(Ability.COMMANDS))
                .count();
        if (given.getLaunch().isEmpty() && withNoProgram == 0) {
            return null;
        }
        Map<String, String> settings = new HashMap<>(given.getLaunch());
        if (settings.containsKey(LaunchSettings.USER) && (proofs == null || !proofs.holdsFor(given))) {
            settings.remove(LaunchSettings.USER);
        }
        boolean command = new LaunchSettings(settings).isCommand();
        if (!command
                && withNoProgram > 0
                && settings.keySet().stream().anyMatch(name -> !name.equals(LaunchSettings.USER))) {
            settings.put(LaunchSettings.COMMAND, "");
            command = true;
        } else if (!command && !workers.isEmpty()) {
            settings.keySet()
                    .retainAll(
                            workers.stream().anyMatch(worker -> worker.contains(Ability.USERS))
                                    ? Set.of(LaunchSettings.USER)
                                    : Set.of());
        }
        JobSubmission job = JobRecords.copy(given);
        job.setLaunch(settings);
        // An array's id is the kind that its jobs get for want of another.
        if ((command || (withNoProgram > 0 && withNoProgram == workers.size()))
                && (job.getKind() == null || job.getKind().equals(job.getArray()))) {
            String kind = CommandKind.of(job.getArgs(), settings.containsKey(LaunchSettings.SHELL));
            job.setKind(kind != null ? kind : job.getKind());
        }
        return job;
    }
}
