package dev.plinth.core.wire;

import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.function.Consumer;

/** Carries bytes between nodes. It is not trusted: it may lose, repeat or alter them, and list strangers. */
public interface Wire {
    /** The ids of the nodes that seem to be in the cluster. It does not block. */
    List<String> members();

    /**
     * Succeeds once the bytes have left this process. Failing with a {@link java.net.ConnectException} means that none
     * of them did.
     */
    Future<Void> send(String nodeId, Buffer bytes);

    /** The receiver runs on the calling context. */
    Future<?> receive(Consumer<Buffer> receiver);
}
