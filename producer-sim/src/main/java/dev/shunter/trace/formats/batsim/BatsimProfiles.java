package dev.shunter.trace.formats.batsim;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shunter.scheduler.Limits;
import dev.shunter.schemas.Text;
import dev.shunter.trace.formats.common.TraceBuilder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** How long a Batsim workload's profiles take. A delay, or a sequence of such, needs no platform to tell. */
final class BatsimProfiles {
    private static final int DEEPEST = 500;

    private record Sequence(long line, List<String> parts, long repeat) {}

    private final TraceBuilder trace;
    private final Map<String, OptionalLong> times = new HashMap<>();
    private final Map<String, Sequence> sequences = new HashMap<>();

    BatsimProfiles(TraceBuilder trace) {
        this.trace = trace;
    }

    void add(String name, OptionalLong time) {
        times.put(name, time);
    }

    /** Early releases of Batsim call the repeats "nb". */
    void addSequence(long line, String name, JsonNode profile) {
        JsonNode repeat = profile.has("repeat") ? profile.path("repeat") : profile.path("nb");
        List<String> parts =
                profile.path("seq").valueStream().map(JsonNode::asText).toList();
        int given = repeat.isInt() ? repeat.intValue() : 0;
        sequences.put(name, new Sequence(line, parts, repeat.isMissingNode() ? 1 : given));
    }

    /** Empty if it depends on a platform. The line is that of whatever names the profile. */
    OptionalLong time(long line, String name) {
        return time(line, name, 0);
    }

    private OptionalLong time(long line, String name, int depth) {
        OptionalLong known = times.get(name);
        Sequence sequence = sequences.get(name);
        if (known != null) {
            return known;
        } else if (sequence == null) {
            throw trace.fault(line, "there is no profile '" + Text.excerpt(name) + "'");
        } else if (depth > DEEPEST) {
            throw trace.fault(
                    sequence.line,
                    "the profile '" + Text.excerpt(name) + "' contains itself, or is nested more than " + DEEPEST
                            + " deep");
        } else if (sequence.repeat < 1 || sequence.parts.isEmpty()) {
            throw trace.fault(
                    sequence.line,
                    "a sequence needs a \"seq\" of profiles, and its \"repeat\" must be a whole number from 1");
        }
        long sum = 0;
        for (String part : sequence.parts) {
            OptionalLong time = time(sequence.line, part, depth + 1);
            if (time.isEmpty()) {
                times.put(name, time);
                return time;
            }
            // Past the limit it is refused, unless a walltime cuts it off.
            sum = Math.min(Limits.RUN_TIME + 1, sum + time.getAsLong());
        }
        OptionalLong total =
                OptionalLong.of(sum > Limits.RUN_TIME / sequence.repeat ? Limits.RUN_TIME + 1 : sum * sequence.repeat);
        times.put(name, total);
        return total;
    }
}
