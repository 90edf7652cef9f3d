package dev.shunter.trace.formats.common;

import dev.shunter.trace.TraceException;
import dev.shunter.trace.text.TraceText;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Names the files that operators are likely to try, and that no reader takes. */
public final class ForeignFormats {
    /** What to run in place of any output of Slurm's that cannot be read. */
    public static final String SACCT_COMMAND =
            "sacct -a -D -P -o JobID,User,Submit,Start,End,Elapsed,Timelimit,NCPUS,NNodes,AllocTRES,State,JobName";

    private static final String AS_CSV =
            ", which is not read; write its jobs as a CSV with the columns release and time, or release, start and end";

    /** Each pattern is looked for in the first lines. */
    private static final List<Map.Entry<String, String>> SIGNS = List.of(
            Map.entry(
                    "^\"(JOB|EVENT|MBD|LOG)_[A-Z0-9_]+\" +\"|^Job <\\d+[^>]*>,|^JOBID +USER +STAT ",
                    "it is from LSF, but not its accounting log; give a file named lsb.acct"),
            Map.entry(
                    "^([^:\\n]*+:){5}\\d+:([^:\\n]*+:){2}\\d+:\\d+:\\d+:|^qname {3,}\\S|\"qname\"\\s*:|^# DO NOT MODIFY THIS FILE MANUALLY",
                    "it is from Grid Engine, but holds no whole record of its accounting log; give the file common/accounting"),
            Map.entry(
                    "^\\d{3} \\(\\d+\\.\\d+\\.\\d+\\) |^ *\"?(ClusterId|GlobalJobId|QDate)\"? ?[=:] |\"(ClusterId|GlobalJobId)\":|^ ?ID +OWNER +SUBMITTED",
                    "it is an HTCondor log" + AS_CSV),
            Map.entry(
                    "^JobId=\\d+ ",
                    "it is from Slurm's scontrol or its completion log, which are not read; run " + SACCT_COMMAND),
            Map.entry(
                    "^Job Id: \\d|^\\d\\d/\\d\\d/\\d{4} [\\d:.]+;\\d\\w{1,3};",
                    "it is from PBS, but not an accounting log; give a file from server_priv/accounting"),
            Map.entry(
                    "\\A\\s*+(?=[^\\n]*\\d:\\d\\d|[^\\n]*\\d{10})(\\d[\\d_+]*+(\\.\\w+)?\\^?\\||[^\\n]*[| ,](COMPLETED|FAILED|CANCELLED|TIMEOUT|RUNNING|PENDING)\\b)",
                    "it looks like sacct's output with no header; run sacct again without --noheader (-n), or add its fields as a first line, like JobID|Submit|Elapsed"));

    private ForeignFormats() {}

    /** For a file that shows no sign of being a trace. Throws if it is known for something else. */
    public static void refuse(TraceText text, TraceBuilder trace) {
        String start = text.head().stream()
                .limit(200)
                .map(line -> line.substring(0, Math.min(line.length(), 4000)))
                .collect(Collectors.joining("\n"));
        for (Map.Entry<String, String> sign : SIGNS) {
            if (Pattern.compile(sign.getKey(), Pattern.MULTILINE).matcher(start).find()) {
                throw trace.fault(sign.getValue());
            }
        }
    }

    public static TraceException unknown(TraceBuilder trace) {
        return trace.fault(
                "it is in none of the formats that are read: CSV with a header, JSON Lines, SWF, sacct, PBS, LSF, Grid Engine and Batsim");
    }
}
