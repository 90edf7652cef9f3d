package dev.shunter.launch;

/** The variables by which a submitter, a worker and srun tell each other of a job. */
public final class VariableNames {
    /** From the submitter: the job is to begin with a login's variables. */
    public static final String LOGIN = "SHUNTER_LOGIN";

    public static final String OMP_THREADS = "OMP_NUM_THREADS";

    /** From the submitter: the default for {@link #OMP_THREADS}, if that is not the job's slots. In a job: the default that it was given. */
    public static final String USUAL_THREADS = "SHUNTER_THREADS";

    /** The GPUs that a job holds, as their vendor's variable names them. */
    public static final String GPUS = "SHUNTER_GPUS";

    /** The bytes of memory that a job holds, if it has asked for any. */
    public static final String MEMORY = "SHUNTER_MEMORY";

    private VariableNames() {}
}
