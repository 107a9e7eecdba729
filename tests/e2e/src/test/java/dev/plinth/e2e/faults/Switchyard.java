package dev.plinth.e2e.faults;

import dev.plinth.testkit.Eventually;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;

/**
 * The network between the nodes, as proxies on loopback. It can be cut in two: traffic across the cut is then held
 * back, with no connection closed, and flows again when it heals, as TCP's retransmission would have it.
 */
final class Switchyard {
    private final LongFunction<Optional<Side>> sideOfPort;
    private volatile CompletableFuture<Void> healed = CompletableFuture.completedFuture(null);

    enum Side {
        A,
        B
    }

    /** @param sideOfPort the side of the node that has connected from this port */
    Switchyard(LongFunction<Optional<Side>> sideOfPort) {
        this.sideOfPort = sideOfPort;
    }

    void cut() {
        healed = new CompletableFuture<>();
    }

    void heal() {
        healed.complete(null);
    }

    /** Passes on connections until the result is closed. */
    Closeable forward(InetSocketAddress outer, InetSocketAddress inner, Side side) {
        try {
            ServerSocket listener = new ServerSocket();
            listener.setReuseAddress(true);
            listener.bind(outer);
            Thread accepting = Thread.startVirtualThread(() -> accept(listener, inner, side));
            return () -> {
                listener.close();
                Eventually.holds("the port is free again", () -> !accepting.isAlive());
            };
        } catch (IOException taken) {
            throw new UncheckedIOException(taken);
        }
    }

    private void accept(ServerSocket listener, InetSocketAddress inner, Side side) {
        try {
            while (true) {
                Socket caller = listener.accept();
                Thread.startVirtualThread(() -> connect(caller, inner, side));
            }
        } catch (IOException closed) {
            // The node has gone, so its port refuses.
        }
    }

    private void connect(Socket caller, InetSocketAddress inner, Side side) {
        boolean crosses = !sideOfPort.apply(caller.getPort()).equals(Optional.of(side));
        try (caller;
                Socket callee = new Socket()) {
            callee.connect(inner);
            caller.setTcpNoDelay(true);
            callee.setTcpNoDelay(true);
            Thread.startVirtualThread(() -> pump(callee, caller, crosses));
            pump(caller, callee, crosses);
        } catch (IOException notListening) {
            // Closing the caller's end says so.
        }
    }

    private void pump(Socket from, Socket to, boolean crosses) {
        byte[] bytes = new byte[16 * 1024];
        try (from;
                to) {
            for (int count = 0; count >= 0; ) {
                to.getOutputStream().write(bytes, 0, count);
                count = from.getInputStream().read(bytes);
                if (crosses) {
                    healed.join();
                }
            }
        } catch (IOException broken) {
            // Both ends are closed.
        }
    }
}
