package dev.shunter.monitor.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.shunter.api.ShunterException;
import dev.shunter.api.ShunterException.Code;
import dev.shunter.api.json.JsonObject;
import dev.shunter.api.json.JsonText;
import dev.shunter.client.callers.Caller;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import io.javalin.http.Context;
import io.javalin.http.UnauthorizedResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One request that has been let in. Its methods throw {@link IllegalArgumentException} for what the request has wrong. */
public final class Call implements AutoCloseable {
    public static final String LINES = "application/x-ndjson";

    private static final int MAX_BODY_BYTES = 32 << 20;
    private static final Pattern BAD_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");
    private static final JsonObject.Units UNITS = new JsonObject.Units(Quantities::duration, Quantities::size);
    private static final int SMALL_BODY_BYTES = 256 << 10;

    /** One who reads slowly, as into a pager, uses up only their own share. */
    private static final Duration SLOW_READER = Duration.ofDays(1);

    private final Context request;
    private final Supplier<@Nullable Caller> identity;
    private final Caller caller;
    private final Map<Load, Quota> quotas;
    private final Set<Load> held = EnumSet.noneOf(Load.class);
    private final Set<String> asked = new HashSet<>();
    private final EndPoint endPoint;
    private final long usualIdleMillis;

    Call(Context request, Supplier<@Nullable Caller> identity, Map<Load, Quota> quotas) {
        this.request = request;
        this.identity = identity;
        this.caller = Optional.ofNullable(identity.get()).orElseThrow(UnauthorizedResponse::new);
        this.quotas = quotas;
        this.endPoint = endPointOf(request);
        this.usualIdleMillis = endPoint.getIdleTimeout();
    }

    static EndPoint endPointOf(Context request) {
        return ServletContextRequest.getServletContextRequest(request.req())
                .getConnectionMetaData()
                .getConnection()
                .getEndPoint();
    }

    public Context http() {
        return request;
    }

    public Caller caller() {
        return caller;
    }

    Supplier<@Nullable Caller> identity() {
        return identity;
    }

    /** False once the caller has been removed. */
    public boolean isStillAdmitted() {
        return caller.equals(identity.get());
    }

    /** Until it is released or the call ends. Throws {@link ShunterException} if the caller has had their share. */
    public void hold(Load load) {
        if (!held.contains(load) && !requireNonNull(quotas.get(load)).tryTake(holder())) {
            throw new ShunterException(
                    Code.BUSY,
                    "too many " + load.plural + " are under way; the limit is " + load.each + " for each user, and "
                            + load.all + " for all");
        }
        held.add(load);
    }

    public void release(Load load) {
        if (held.remove(load)) {
            requireNonNull(quotas.get(load)).giveBack(holder());
        }
    }

    private String holder() {
        return requireNonNullElse(caller.user(), "");
    }

    public String path(String name) {
        return request.pathParam(name);
    }

    /** The values of a query parameter. */
    public List<String> all(String name) {
        asked.add(name);
        return request.queryParams(name);
    }

    public @Nullable String optional(String name) {
        return all(name).stream().findFirst().orElse(null);
    }

    public String required(String name) {
        return Optional.ofNullable(optional(name)).orElseThrow(() -> fault(name, "is missing"));
    }

    public boolean flag(String name, boolean usual) {
        String text = optional(name);
        if (text != null && !text.matches("true|false|")) {
            throw fault(name, "must be true or false");
        }
        return text == null ? usual : !text.equals("false");
    }

    public int number(String name, int usual, int most) {
        String text = optional(name);
        if (text != null && !(text.matches("\\d{1,10}") && Long.parseLong(text) <= most)) {
            throw fault(name, "must be a number from 0 to " + most);
        }
        return text == null ? usual : Integer.parseInt(text);
    }

    /** From seconds, or from text like 20s. */
    public @Nullable Duration seconds(String name) {
        String text = optional(name);
        if (text != null && text.startsWith("-")) {
            throw fault(name, "must not be negative");
        }
        try {
            return text == null ? null : Duration.of(Quantities.duration(text), ChronoUnit.MICROS);
        } catch (IllegalArgumentException e) {
            throw fault(name, "is faulty: " + e.getMessage());
        }
    }

    /** Once all that are known have been asked for. A mistyped filter must not pass for none. */
    public void refuseOtherParameters() {
        // Javalin passes over a parameter that it cannot decode.
        if (BAD_ESCAPE.matcher(requireNonNullElse(request.queryString(), "")).find()) {
            throw new IllegalArgumentException("the query has a % that begins no escape; write it as %25");
        }
        request.queryParamMap().keySet().stream()
                .filter(name -> !asked.contains(name))
                .findFirst()
                .ifPresent(name -> {
                    throw fault(Text.excerpt(name), "is not known");
                });
    }

    private static IllegalArgumentException fault(String name, String what) {
        return new IllegalArgumentException("the query parameter '" + name + "' " + what);
    }

    /** No body counts as an empty object. */
    public JsonObject body() {
        if (request.req().getContentLengthLong() > MAX_BODY_BYTES) {
            throw tooLarge();
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            InputStream in = request.req().getInputStream();
            bytes.write(in.readNBytes(SMALL_BODY_BYTES + 1));
            if (bytes.size() > SMALL_BODY_BYTES) {
                hold(Load.BULK);
                bytes.write(in.readNBytes(MAX_BODY_BYTES - SMALL_BODY_BYTES));
            }
            if (bytes.size() > MAX_BODY_BYTES) {
                throw tooLarge();
            }
            String text = UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(bytes.toByteArray()))
                    .toString()
                    .replaceFirst("^\\x{feff}", "");
            return JsonText.read(text.isBlank() ? "{}" : text, UNITS);
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException("the body is not UTF-8", e);
        } catch (IOException e) {
            throw new IllegalArgumentException("the body has not come whole", e);
        }
    }

    private static ShunterException tooLarge() {
        return new ShunterException(
                Code.TOO_LARGE,
                "the request is larger than the limit of " + (MAX_BODY_BYTES >> 20)
                        + " MiB; send it in parts, or with the submitter's file");
    }

    /** Whether the caller asks for a stream of messages, one on each line. */
    public boolean wantsLines() {
        return requireNonNullElse(request.header("Accept"), "").contains(LINES);
    }

    public void json(Object body) {
        json(request, body);
    }

    static void json(Context request, Object body) {
        request.contentType("application/json").result((JsonText.write(body) + "\n").getBytes(UTF_8));
    }

    /** For an answer that is written bit by bit. Nothing else may then be given as the answer. */
    public OutputStream stream(String type) throws IOException {
        endPoint.setIdleTimeout(SLOW_READER.toMillis());
        return request.contentType(type).res().getOutputStream();
    }

    /** For a call that writes nothing for long. It reads the connection, so a request that is sent behind this one ends both. */
    public boolean hasHungUp() {
        try {
            if (endPoint.fill(BufferUtil.allocate(1)) == 0) {
                return false;
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(Call.class).debug("A connection has failed", e);
        }
        abort();
        return true;
    }

    /** So that an answer which has begun is seen not to be whole. */
    public void abort() {
        endPoint.close();
    }

    @Override
    public void close() {
        List.copyOf(held).forEach(this::release);
        endPoint.setIdleTimeout(usualIdleMillis);
    }
}
