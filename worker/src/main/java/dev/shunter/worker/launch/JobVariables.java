package dev.shunter.worker.launch;

import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.RunFacts;
import dev.shunter.api.jobs.Signal;
import dev.shunter.api.stream.StreamKey;
import dev.shunter.launch.VariableNames;
import dev.shunter.schemas.Environment;
import dev.shunter.schemas.Start;
import dev.shunter.worker.hardware.Gpus;
import dev.shunter.worker.hardware.Hardware;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The variables that a job gets from its worker. */
public final class JobVariables {
    /** Where the launcher keeps the user's LC_ALL, if it had to set another for Java. */
    private static final String USERS_LOCALE = "SHUNTER_USERS_LC_ALL";

    private static final String TASK = "SHUNTER_TASK";

    private static final String RESUMED = "SHUNTER_RESUMED";
    /** A worker that was started inside a job has these, and they would be false of its own jobs. */
    private static final Set<String> OF_A_JOB = Set.of(
            TASK, RESUMED, VariableNames.GPUS, VariableNames.MEMORY, VariableNames.USUAL_THREADS, Signal.STEP_VARIABLE);

    private static final Set<String> OF_A_LOGIN = Set.of("HOME", "USER", "LOGNAME", "SHELL", "LANG");

    private final @Nullable SlotVariable slotVariable;
    private final Hardware hardware;
    private final boolean hasProgram;

    /** Throws {@link IllegalArgumentException} if the slots' variable cannot serve. */
    public JobVariables(@Nullable String slotVariable, int slots, Hardware hardware, boolean hasProgram) {
        this.slotVariable =
                slotVariable == null ? null : SlotVariable.of(slotVariable, System.getenv(slotVariable), slots);
        this.hardware = hardware;
        this.hasProgram = hasProgram;
    }

    /**
     * Cuts the worker's own down to those that lie beneath a job's.
     *
     * @param brought null if the job brings none
     */
    static void keepBase(Map<String, String> own, @Nullable Account account, @Nullable Environment brought) {
        boolean whole = brought != null && brought.getWhole();
        boolean login = brought != null && brought.getVariables().containsKey(VariableNames.LOGIN);
        // A job's output is published.
        own.keySet()
                .removeIf(
                        name -> Origin.isCredential(name) || name.equals("SHUNTER_CONFIG") || OF_A_JOB.contains(name));
        String locale = own.remove(USERS_LOCALE);
        if (locale != null) {
            own.compute("LC_ALL", (unused, ours) -> locale.isEmpty() ? null : locale);
        }
        if (account != null) {
            // Root's login is not the user's.
            own.keySet()
                    .removeIf(name ->
                            !(Origin.describesHost(name) && (name.startsWith("HOST") || name.contains("DEVICE")))
                                    && ((whole && !login) || !name.equals("LANG")));
            own.putAll(account.variables());
        } else if (login) {
            own.keySet().removeIf(name -> !Origin.describesHost(name) && !OF_A_LOGIN.contains(name));
            own.put("PATH", Account.LOGIN_PATH);
        } else if (whole) {
            own.keySet().removeIf(name -> !Origin.describesHost(name));
        }
    }

    /** Those that a job brings. */
    static Map<String, String> filledIn(Environment environment, RunFacts run) {
        Map<String, String> variables = new HashMap<>(environment.getVariables());
        environment
                .getPatterns()
                .forEach((name, pattern) -> variables.compute(name, (unused, given) -> {
                    String value = run.expand(pattern);
                    return value.isEmpty() ? null : value;
                }));
        return variables;
    }

    /** The job's own, and on top those that say which run this is and what it holds. */
    Map<String, String> of(Order job, Map<String, String> given, Map<String, String> base) {
        Start order = job.start();
        Map<String, String> variables = new TreeMap<>(given);
        variables
                .keySet()
                .removeAll(List.of(Signal.STEP_VARIABLE, VariableNames.LOGIN, VariableNames.GPUS, StreamKey.VARIABLE));
        String threads = requireNonNullElse(
                variables.remove(VariableNames.USUAL_THREADS),
                Integer.toString(job.slots().size()));
        variables.put("SHUNTER_POOL", order.getPool());
        variables.put("SHUNTER_JOB", order.getJob().replace("\0", "\\u0000"));
        variables.put("SHUNTER_ATTEMPT", Integer.toString(order.getAttempt()));
        variables.compute(RESUMED, (unused, inherited) -> job.resumed() == 0 ? null : Integer.toString(job.resumed()));
        String array = job.array();
        variables.compute(
                TASK,
                (unused, inherited) -> array == null ? null : order.getJob().substring(array.length() + 1));
        Long memory = job.resources().getNeeds().get("memory");
        variables.compute(VariableNames.MEMORY, (unused, inherited) -> memory == null ? null : memory.toString());
        variables.put("SHUNTER_MACHINE", order.getMachine());
        variables.put("SHUNTER_CLASS", order.getMachineClass());
        variables.put("SHUNTER_SLOTS", job.slots().stream().map(String::valueOf).collect(Collectors.joining(",")));
        variables.putAll(hardware.gpus().variablesFor(job.resources().getGpus()));
        if (slotsAreCores(job)
                && !(hasProgram && base.containsKey(VariableNames.OMP_THREADS))
                && variables.putIfAbsent(VariableNames.OMP_THREADS, threads) == null) {
            variables.put(VariableNames.USUAL_THREADS, threads);
        }
        if (slotVariable != null) {
            variables.put(slotVariable.name(), slotVariable.valueFor(job.slots()));
        }
        return variables;
    }

    /** A program worker has one slot unless told, which may well stand for the whole computer. */
    private boolean slotsAreCores(Order job) {
        return (slotVariable == null || !Gpus.isList(slotVariable.name()))
                && (!hasProgram
                        || hardware.isCounted()
                        || job.slots().size() > 1
                        || !job.resources().getNeeds().isEmpty());
    }
}
