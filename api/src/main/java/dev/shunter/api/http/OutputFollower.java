package dev.shunter.api.http;

import dev.shunter.api.Listener;
import dev.shunter.api.OutputListener;
import dev.shunter.api.json.JsonObject;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Gives a listener each byte of output once. After a break the API sends all from the start again. */
final class OutputFollower implements Listener {
    private final OutputListener out;
    private final boolean remembers;
    private final Map<String, Long> given = new HashMap<>();
    private final Map<String, Long> received = new HashMap<>();
    private final Set<String> notes = new HashSet<>();
    private int tries;
    private boolean array;
    private String current = "";

    /** One that does not remember can take no second try. */
    OutputFollower(OutputListener out, boolean remembers) {
        this.out = out;
        this.remembers = remembers;
    }

    Request startOver(Request request) {
        tries++;
        received.clear();
        return request;
    }

    void accept(JsonObject message) {
        array |= message.has("begin");
        if (message.has("gap") && (notes.add(message.text("gap")) || tries == 1)) {
            out.gap(message.text("gap"));
        }
        if (!message.has("output")) {
            return;
        }
        String run = message.text("run");
        byte[] bytes = Base64.getDecoder().decode(message.text("output"));
        long fresh = remembers
                ? received.merge(run, (long) bytes.length, Long::sum) - given.getOrDefault(run, 0L)
                : bytes.length;
        if (fresh > 0) {
            if (remembers) {
                given.merge(run, fresh, Long::sum);
            }
            if (array && !run.equals(current)) {
                out.begin(run);
            }
            current = run;
            byte[] rest = Arrays.copyOfRange(bytes, bytes.length - (int) fresh, bytes.length);
            if (message.flag("stderr")) {
                out.writeError(run, rest);
            } else {
                out.write(run, rest);
            }
        }
    }

    @Override
    public void note(String text) {
        if (!remembers || notes.add(text) || tries == 1) {
            out.note(text);
        }
    }
}
