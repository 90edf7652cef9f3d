package dev.shunter.kafka;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketTimeoutException;

/**
 * Finds out whether a broker wants more than this client offers. Kafka's clients take that for an outage, and try again for
 * ever. One that speaks plainly to TLS also reads the refusal as the size of an answer, and allocates a third of a gigabyte.
 */
final class TlsProbe {
    private static final int TIMEOUT_MILLIS = 1000;
    private static final int TLS_ALERT = 0x15;

    /** ApiVersions in its first version, with no client id. */
    private static final byte[] REQUEST = {0, 0, 0, 10, 0, 18, 0, 0, 0, 0, 0, 1, -1, -1};

    /** What is at an address. */
    enum Answer {
        NOTHING,

        /** It takes the connection, and says nothing in time. */
        SILENCE,
        PLAIN,
        TLS
    }

    private TlsProbe() {}

    /** Asks the first of the servers. */
    static Answer ask(String bootstrapServers) {
        String address = bootstrapServers.split(",", 2)[0].strip().replaceFirst(".*://", "");
        int colon = address.lastIndexOf(':');
        try (Socket socket = new Socket(Proxy.NO_PROXY)) {
            socket.connect(
                    new InetSocketAddress(address.substring(0, colon), Integer.parseInt(address.substring(colon + 1))),
                    TIMEOUT_MILLIS);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.getOutputStream().write(REQUEST);
            int first;
            try {
                first = socket.getInputStream().read();
            } catch (SocketTimeoutException e) {
                return Answer.SILENCE;
            }
            if (first == TLS_ALERT) {
                return Answer.TLS;
            }
            return first == 0 ? Answer.PLAIN : Answer.NOTHING;
        } catch (IOException | IllegalArgumentException | IndexOutOfBoundsException e) {
            return Answer.NOTHING;
        }
    }
}
