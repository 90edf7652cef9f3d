package dev.shunter.streams.hosting;

import dev.shunter.launch.CommandKind;
import dev.shunter.launch.LaunchSettings;
import dev.shunter.launch.Proofs;
import dev.shunter.records.JobRecords;
import dev.shunter.scheduler.Ability;
import dev.shunter.scheduler.Job;
import dev.shunter.schemas.JobSubmission;
import dev.shunter.schemas.Requester;
import dev.shunter.streams.records.Translator;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Settles whether a live job's words are a command or a program's arguments. That goes by the workers which could run it.
 *
 * <p>It is a command, for good, if it asks for a directory, a script or the like, or if it has an origin and a command worker
 * is present as it arrives. Any worker may get any other job. A program worker ignores the origin, but the job keeps it for as
 * long as it waits, since a command worker may yet join.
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
        String ordinaryUser = ordinaryUser(given);
        if (given.getLaunch().isEmpty() && withNoProgram == 0 && ordinaryUser == null) {
            return null;
        }
        Map<String, String> settings = new HashMap<>(given.getLaunch());
        settings.remove(LaunchSettings.ORDINARY_USER);
        if (settings.containsKey(LaunchSettings.USER) && (proofs == null || !proofs.holdsFor(given))) {
            settings.remove(LaunchSettings.USER);
        }
        boolean command = new LaunchSettings(settings).isCommand();
        if (!command
                && withNoProgram > 0
                && settings.keySet().stream()
                        .anyMatch(name -> !name.equals(LaunchSettings.USER) && !LaunchSettings.isForAnyWorker(name))) {
            settings.put(LaunchSettings.COMMAND, "");
            command = true;
        }
        if (ordinaryUser != null) {
            settings.put(LaunchSettings.ORDINARY_USER, ordinaryUser);
        } else if (settings.containsKey(LaunchSettings.USER)) {
            settings.put(LaunchSettings.ORDINARY_USER, "");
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

    /** The ordinary user whose job it is, or null. An administrator who reruns another's job does not vouch for it. */
    private static @Nullable String ordinaryUser(JobSubmission job) {
        Requester requester = Translator.requester(job.getRequester());
        if (requester != null && !requester.getAdministrator()) {
            return requester.getUser();
        }
        String earlier = job.getRerunOf() == null ? null : new LaunchSettings(job.getLaunch()).ordinaryUser();
        return requester != null && requester.getUser().equals(earlier) ? null : earlier;
    }

    /**
     * Whether a job that has ended had no use for its origin, since all the workers only take arguments. Its end is then
     * recorded without the origin, and its variables can go.
     */
    static boolean wasOnlyArguments(Job job, Set<Set<Ability>> workers) {
        return job.traits().needs().abilities().isEmpty()
                && !workers.isEmpty()
                && workers.stream().noneMatch(worker -> worker.contains(Ability.COMMANDS));
    }
}
