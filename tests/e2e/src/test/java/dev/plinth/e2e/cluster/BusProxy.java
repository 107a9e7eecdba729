package dev.plinth.e2e.cluster;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Stands before one member's bus port, and breaks in the ways that a network breaks. */
final class BusProxy implements AutoCloseable {
    private final ServerSocket listener;
    private final int target;
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final ByteArrayOutputStream traffic = new ByteArrayOutputStream();
    private volatile CompletableFuture<Void> released = CompletableFuture.completedFuture(null);

    BusProxy(int target) {
        this.target = target;
        try {
            listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        Thread.startVirtualThread(this::accept);
    }

    int port() {
        return listener.getLocalPort();
    }

    /** All that it has read, whether or not it passed it on. */
    String traffic() {
        return traffic.toString(StandardCharsets.ISO_8859_1);
    }

    /** Nothing passes, and no connection closes. */
    void hold() {
        released = new CompletableFuture<>();
    }

    void release() {
        released.complete(null);
    }

    /** Closes the connections, and loses what it held. New ones are passed on. */
    void reset() {
        for (Socket socket : sockets) {
            try {
                socket.close();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
        release();
    }

    /** As when the member has died. */
    @Override
    public void close() {
        try {
            listener.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        reset();
    }

    private void accept() {
        try {
            while (true) {
                Socket caller = listener.accept();
                sockets.add(caller);
                Thread.startVirtualThread(() -> connect(caller));
            }
        } catch (IOException closed) {
            // The port refuses from here on.
        }
    }

    private void connect(Socket caller) {
        try (caller;
                Socket callee = new Socket(InetAddress.getLoopbackAddress(), target)) {
            Thread.startVirtualThread(() -> pump(callee, caller));
            pump(caller, callee);
        } catch (IOException notListening) {
            // Closing the caller's end says so.
        }
    }

    private void pump(Socket from, Socket to) {
        byte[] bytes = new byte[64 * 1024];
        try (from;
                to) {
            to.setTcpNoDelay(true);
            for (int count; (count = from.getInputStream().read(bytes)) >= 0; ) {
                traffic.write(bytes, 0, count);
                released.join();
                if (!from.isClosed()) {
                    to.getOutputStream().write(bytes, 0, count);
                }
            }
        } catch (IOException broken) {
            // Both ends are closed.
        }
    }
}
