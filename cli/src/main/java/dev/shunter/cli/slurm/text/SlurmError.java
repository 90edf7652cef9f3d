package dev.shunter.cli.slurm.text;

/** A command fails. It prints the message after its name and "error:", unless that is to stand alone. */
public final class SlurmError extends RuntimeException {
    /** What Slurm's sbatch and srun exit with when they cannot read an option. */
    public static final int BAD_OPTION = 255;

    private static final long serialVersionUID = 1;

    private final int status;
    private final boolean alone;

    private SlurmError(String message, int status, boolean alone) {
        super(message, null, false, false);
        this.status = status;
        this.alone = alone;
    }

    public SlurmError(String message) {
        this(message, 1, false);
    }

    public static SlurmError badOption(String message) {
        return new SlurmError(message, BAD_OPTION, false);
    }

    /** For the texts that people's scripts match whole. */
    public static SlurmError alone(String message) {
        return new SlurmError(message, 1, true);
    }

    /** The reason is the one that Slurm gives, and the cause is in Shunter's terms. */
    public static SlurmError refusal(String reason, String cause) {
        return new SlurmError("Batch job submission failed: " + reason + " (" + cause + ")");
    }

    public static SlurmError unknownJob() {
        return alone("slurm_load_jobs error: Invalid job id specified");
    }

    /** This error, with the place where it was found. */
    public SlurmError at(String place) {
        return new SlurmError(place + ": " + getMessage(), status, alone);
    }

    public int status() {
        return status;
    }

    public String line(String command) {
        return (alone ? "" : command + ": error: ") + getMessage();
    }
}
