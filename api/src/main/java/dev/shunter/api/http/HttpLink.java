package dev.shunter.api.http;

import dev.shunter.api.ShunterException;
import dev.shunter.api.stream.Daemons;
import dev.shunter.api.stream.Frame;
import dev.shunter.api.stream.Link;
import java.util.function.Consumer;

/** Frames that go both ways in one request. It connects again after a break, and what is sent meanwhile is lost. */
final class HttpLink implements Link {
    private final Calls calls;
    private final Request request;
    private volatile Exchange exchange;
    private volatile boolean closed;

    private HttpLink(Calls calls, String secret) {
        this.calls = calls;
        this.request = Request.post(new Exchange.Frames(secret), "streams").readOnly();
        this.exchange = calls.exchange(request);
    }

    static HttpLink open(Calls calls, String secret, Consumer<Frame> receiver) {
        HttpLink link = new HttpLink(calls, secret);
        Daemons.start("link", () -> link.receive(receiver));
        return link;
    }

    private void receive(Consumer<Frame> receiver) {
        while (!closed) {
            try {
                Frame frame = exchange.nextFrame();
                if (!frame.worker().isEmpty()) {
                    receiver.accept(frame);
                }
            } catch (ShunterException e) {
                exchange.close();
                reconnect();
            }
        }
        exchange.close();
    }

    private void reconnect() {
        while (!closed) {
            Calls.pause();
            try {
                exchange = calls.exchange(request);
                return;
            } catch (ShunterException e) {
                // The wait for the job meets the same fault, and tells of it.
            }
        }
    }

    @Override
    public synchronized void send(Frame frame) {
        exchange.send(frame);
    }

    @Override
    public void close() {
        closed = true;
        exchange.close();
    }
}
