package dev.shunter.trace.formats.slurm;

import dev.shunter.trace.text.Dates;
import java.util.regex.Pattern;

/** What one of sacct's fields can look like. A row whose free text holds the delimiter is aligned by the others. */
enum SacctForm {
    ID("\\d+(_\\d+|_\\[[^\\]]*]?|\\+\\d+)?(\\.[\\w+.]*)?\\+?"),
    /** As sacct writes it by default, in Unix time, or as anything else that {@link Dates} reads. */
    DATE("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d|\\d{9,11}|Unknown|None"),
    DURATION("(\\d+-)?\\d+:\\d\\d(:\\d\\d)?(\\.\\d+)?|INVALID"),
    LIMIT("(\\d+-)?\\d+:\\d\\d(:\\d\\d)?|UNLIMITED|Partition_Limit|INVALID"),
    COUNT("\\d+(\\.\\d+)?[KMG]?"),
    COUNT_OR_NONE("(\\d+(\\.\\d+)?[KMG]?|UNLIMITED|Partition_Limit|INVALID)?"),
    STATE(
            "(BOOT_FAIL|CANCELLED|COMPLET|CONFIGURING|DEADLINE|FAILED|NODE_FAIL|OUT_OF_ME|PENDING|PREEMPTED|REQUEUE|RESIZING|REVOKED|RUNNING|SPECIAL_E|STOPPED|SUSPENDED|TIMEOUT)[A-Z_]*( by -?\\d+)?\\+?"),
    EXIT_CODE("(\\d+:\\d+)?"),
    /** After the last delimiter of {@code --parsable}. */
    NOTHING(""),
    /** A name or figure that Slurm makes, with no bar or line break in it. */
    PLAIN(".*"),
    /** Whatever a user typed. Fields that are not known are taken for this. */
    FREE("(?s).*");

    private static final Pattern PLAIN_FIELDS = Pattern.compile(
            "(ave|max|min|tres|req|alloc|planned|resv|consumed|qos|total)\\w*|account|associd|blockid|cluster|dbindex|failednode|flags"
                    + "|group|layout|nodelist|ntasks|partition|priority|reason|reservationid|reserved|restarts|sluid|suspended"
                    + "|systemcpu|user|usercpu|wckeyid");

    @SuppressWarnings("ImmutableEnumChecker") // A pattern never changes.
    private final Pattern pattern;

    SacctForm(String regex) {
        this.pattern = Pattern.compile(regex);
    }

    /** The name is in lower case. */
    static SacctForm of(String field) {
        return switch (field) {
            case "jobid", "jobidraw" -> ID;
            case "submit", "start", "end", "eligible" -> DATE;
            case "elapsed", "cputime" -> DURATION;
            case "timelimit" -> LIMIT;
            case "elapsedraw", "cputimeraw", "ncpus", "alloccpus", "nnodes" -> COUNT;
            case "timelimitraw", "reqcpus", "uid", "gid" -> COUNT_OR_NONE;
            case "state" -> STATE;
            case "exitcode", "derivedexitcode" -> EXIT_CODE;
            case "" -> NOTHING;
            default -> PLAIN_FIELDS.matcher(field).matches() ? PLAIN : FREE;
        };
    }

    boolean isTime() {
        return this == DATE || this == DURATION;
    }

    boolean fits(String cell) {
        if (this == FREE || this == PLAIN) {
            return this == FREE || cell.indexOf('\n') < 0;
        }
        return pattern.matcher(cell).matches() || (this == DATE && cell.indexOf('\n') < 0 && Dates.looksLikeOne(cell));
    }
}
