package dev.shunter.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The router's answers to a request for several jobs or arrays, of which it may carry out some and refuse others.
 *
 * @param events one for each that it carried out
 */
public record ChangeResult(List<Event> events, List<Refusal> refusals) {
    /** The id is null if the request named none. */
    public record Refusal(@Nullable String id, ShunterException.Code code, String message) {}
}
