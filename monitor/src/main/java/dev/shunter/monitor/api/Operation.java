package dev.shunter.monitor.api;

import dev.shunter.api.ShunterClient;
import dev.shunter.api.json.JsonObject;
import dev.shunter.monitor.http.Call;
import org.jspecify.annotations.Nullable;

/** What a route that takes a body does. */
@FunctionalInterface
interface Operation {
    /** Reads the whole request, and does nothing yet.  */
    Step read(Call call, JsonObject body);

    /** The work itself. */
    @FunctionalInterface
    interface Step {
        /** Returns the result as JSON, or null if all has gone to the reply. */
        @Nullable
        Object run(ShunterClient client, Reply reply);
    }
}
