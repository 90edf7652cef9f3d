package dev.shunter.monitor.http;

import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.json.JsonText;
import dev.shunter.kafka.ClusterException;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.io.UncheckedIOException;
import java.util.Locale;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every failure is JSON, with words for people and a code for programs. */
public final class Errors extends ErrorHandler {
    private static final Logger LOG = LoggerFactory.getLogger(Errors.class);

    Errors() {}

    public static ShunterException of(Exception failure) {
        if (failure instanceof ShunterException known) {
            return known.code() == Code.INTERRUPTED
                    ? new ShunterException(Code.UNAVAILABLE, "the API is stopping")
                    : known;
        } else if (failure instanceof HttpResponseException refusal) {
            return new ShunterException(codeOf(refusal.getStatus()), String.valueOf(refusal.getMessage()));
        } else if (failure instanceof IllegalArgumentException) {
            return new ShunterException(Code.INVALID, String.valueOf(failure.getMessage()));
        } else if (failure instanceof UncheckedIOException) {
            return new ShunterException(Code.UNAVAILABLE, "the connection has failed");
        }
        LOG.warn("A request has failed", failure);
        return new ShunterException(Code.FAILED, "the request has failed; see the messages of the API's process");
    }

    static void answer(Exception failure, Context request) {
        ShunterException known = of(failure);
        int status = failure instanceof HttpResponseException refusal ? refusal.getStatus() : statusOf(known.code());
        // The dashboard's routes have always given 503 for whatever the cluster cannot do.
        if (failure instanceof ClusterException && !request.path().startsWith("/v1/") && known.code() != Code.DENIED) {
            status = 503;
        }
        if (known.code() == Code.BUSY) {
            request.header("Retry-After", "1");
        }
        Call.json(request.status(status), known);
    }

    private static int statusOf(Code code) {
        return switch (code) {
            case INVALID -> 400;
            case TOO_LARGE -> 413;
            case DENIED -> 403;
            case NOT_FOUND -> 404;
            case REFUSED -> 409;
            case BUSY -> 429;
            case FAILED -> 500;
            case UNSUPPORTED -> 501;
            case UNAVAILABLE, INTERRUPTED -> 503;
            case UNANSWERED -> 504;
        };
    }

    private static Code codeOf(int status) {
        return switch (status) {
            case 401, 403 -> Code.DENIED;
            case 413, 414, 431 -> Code.TOO_LARGE;
            case 404 -> Code.NOT_FOUND;
            default -> status < 500 ? Code.INVALID : Code.FAILED;
        };
    }

    /** For a request that never reaches a route, such as one whose head is too long. */
    @Override
    protected void generateResponse(
            Request request,
            Response response,
            int status,
            @Nullable String message,
            @Nullable Throwable cause,
            Callback callback) {
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, "application/json");
        Object body = new ShunterException(
                codeOf(status), HttpStatus.getMessage(status).toLowerCase(Locale.ROOT));
        Content.Sink.write(response, true, JsonText.write(body) + "\n", callback);
    }
}
