package dev.shunter.worker.launch;

import dev.shunter.api.jobs.Origin;
import dev.shunter.api.jobs.RunFacts;
import dev.shunter.api.jobs.Signal;
import dev.shunter.schemas.Environment;
import dev.shunter.schemas.Start;
import dev.shunter.worker.hardware.Gpus;
import dev.shunter.worker.hardware.Hardware;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The variables that a job gets from its worker. */
public final class JobVariables {
    /** Where the launcher keeps the user's LC_ALL, if it had to set another for Java. */
    private static final String USERS_LOCALE = "SHUNTER_USERS_LC_ALL";

    private static final String TASK = "SHUNTER_TASK";

    private static final String RESUMED = "SHUNTER_RESUMED";
    private static final String THREADS = "OMP_NUM_THREADS";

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
     * @param whole whether the job brings all its own
     */
    static void keepBase(Map<String, String> own, @Nullable Account account, boolean whole) {
        // A job's output is published.
        own.keySet()
                .removeIf(name -> Origin.isCredential(name)
                        || name.equals("SHUNTER_CONFIG")
                        || name.equals(TASK)
                        || name.equals(Signal.STEP_VARIABLE)
                        || name.equals(RESUMED));
        String locale = own.remove(USERS_LOCALE);
        if (locale != null) {
            own.compute("LC_ALL", (unused, ours) -> locale.isEmpty() ? null : locale);
        }
        if (account != null) {
            // Root's login is not the user's.
            own.keySet()
                    .removeIf(name ->
                            !(Origin.describesHost(name) && (name.startsWith("HOST") || name.contains("DEVICE")))
                                    && (whole || !name.equals("LANG")));
            own.putAll(account.variables());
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
        variables.remove(Signal.STEP_VARIABLE);
        variables.put("SHUNTER_POOL", order.getPool());
        variables.put("SHUNTER_JOB", order.getJob().replace("\0", "\\u0000"));
        variables.put("SHUNTER_ATTEMPT", Integer.toString(order.getAttempt()));
        variables.compute(RESUMED, (unused, inherited) -> job.resumed() == 0 ? null : Integer.toString(job.resumed()));
        String array = job.array();
        variables.compute(
                TASK,
                (unused, inherited) -> array == null ? null : order.getJob().substring(array.length() + 1));
        variables.put("SHUNTER_MACHINE", order.getMachine());
        variables.put("SHUNTER_CLASS", order.getMachineClass());
        variables.put("SHUNTER_SLOTS", job.slots().stream().map(String::valueOf).collect(Collectors.joining(",")));
        variables.putAll(hardware.gpus().variablesFor(job.resources().getGpus()));
        if (slotsAreCores(job) && !(hasProgram && base.containsKey(THREADS))) {
            variables.putIfAbsent(THREADS, Integer.toString(job.slots().size()));
        }
        if (slotVariable != null) {
            variables.put(slotVariable.name(), slotVariable.valueFor(job.slots()));
        }
        return variables;
    }

    /** A worker with a program has one slot unless told, which may well stand for the whole computer. */
    private boolean slotsAreCores(Order job) {
        return (slotVariable == null || !Gpus.isList(slotVariable.name()))
                && (!hasProgram
                        || hardware.isCounted()
                        || job.slots().size() > 1
                        || !job.resources().getNeeds().isEmpty());
    }
}
