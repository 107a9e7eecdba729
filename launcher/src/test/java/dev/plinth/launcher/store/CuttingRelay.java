package dev.plinth.launcher.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetSocket;
import java.net.URI;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;

/** Stands between a store and its MySQL, and hangs up right after a chosen statement, as a node that dies does. */
final class CuttingRelay implements AutoCloseable {
    /** Also the journal's entries, which hold such statements, and their deletion. */
    private static final Pattern DECISIVE =
            Pattern.compile("(ALTER|CREATE|DROP|RENAME) TABLE \"(?<!SHOW CREATE TABLE \")|COMMIT\\b");

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final AtomicInteger left = new AtomicInteger(Integer.MAX_VALUE);
    private final String url;

    CuttingRelay(String databaseUrl) {
        URI server = URI.create(databaseUrl);
        NetClient client = vertx.createNetClient();
        int port = vertx.createNetServer()
                .connectHandler(caller -> {
                    caller.pause();
                    client.connect(server.getPort(), server.getHost()).onSuccess(database -> relay(caller, database));
                })
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        url = databaseUrl.replace(server.getHost() + ":" + server.getPort(), "127.0.0.1:" + port);
    }

    String url() {
        return url;
    }

    /** The server gets that many more decisive statements, and the answer to the last is lost. */
    void cutAfter(int statements) {
        left.set(statements);
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    private void relay(NetSocket caller, NetSocket database) {
        database.handler(caller::write).closeHandler(_ -> caller.close());
        caller.closeHandler(_ -> database.close()).handler(bytes -> {
            if (DECISIVE.matcher(bytes.toString(ISO_8859_1)).find() && left.decrementAndGet() == 0) {
                database.handler(_ -> {}).end(bytes);
            } else {
                database.write(bytes);
            }
        });
        caller.resume();
    }
}
