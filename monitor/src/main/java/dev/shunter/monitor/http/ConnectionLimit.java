package dev.shunter.monitor.http;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SocketChannel;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import jdk.net.ExtendedSocketOptions;
import org.eclipse.jetty.io.SelectorManager;
import org.eclipse.jetty.util.IO;
import org.jspecify.annotations.Nullable;

/** Closes a connection as it comes if its address, or its account on the socket, has too many. Each port counts for itself. */
final class ConnectionLimit implements SelectorManager.AcceptListener {
    private static final int EACH = 512;
    private static final int ALL = 2048;

    private final Quota quota = new Quota(EACH, ALL);
    private final Map<SelectableChannel, String> peers = new ConcurrentHashMap<>();

    @Override
    public void onAccepting(SelectableChannel channel) {
        String peer = peerOf((SocketChannel) channel);
        if (peer != null && quota.tryTake(peer)) {
            peers.put(channel, peer);
        } else {
            IO.close(channel);
        }
    }

    @Override
    public void onAcceptFailed(SelectableChannel channel, Throwable cause) {
        onClosed(channel);
    }

    @Override
    public void onClosed(SelectableChannel channel) {
        Optional.ofNullable(peers.remove(channel)).ifPresent(quota::giveBack);
    }

    /** An address, or on a Unix socket the name of an account. Null if the connection has gone. */
    static @Nullable String peerOf(SocketChannel channel) {
        try {
            return channel.getRemoteAddress() instanceof InetSocketAddress remote
                    ? remote.getAddress().getHostAddress()
                    : channel.getOption(ExtendedSocketOptions.SO_PEERCRED)
                            .user()
                            .getName();
        } catch (IOException | UnsupportedOperationException e) {
            return null;
        }
    }
}
