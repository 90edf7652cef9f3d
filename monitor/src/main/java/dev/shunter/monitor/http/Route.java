package dev.shunter.monitor.http;

import io.javalin.http.HandlerType;
import java.util.function.Consumer;

/** There is no route without a rule for who may use it. */
public record Route(HandlerType method, String path, Right right, Load load, Consumer<Call> handler) {

    /** Each asks more than the one before. Whose jobs a user may touch is for the operation to check. */
    public enum Right {
        ANYONE,
        /** As {@link #READ} without TLS, where a browser is then asked for the dashboard's token. */
        PAGE,
        /** Users, and holders of the dashboard's token. Where there is no such token, anyone. */
        READ,
        USER,
        ADMINISTRATOR
    }

    public static Route get(String path, Right right, Load load, Consumer<Call> handler) {
        return new Route(HandlerType.GET, path, right, load, handler);
    }

    public static Route post(String path, Right right, Load load, Consumer<Call> handler) {
        return new Route(HandlerType.POST, path, right, load, handler);
    }
}
