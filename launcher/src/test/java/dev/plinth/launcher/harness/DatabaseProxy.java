package dev.plinth.launcher.harness;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.ServerSSLOptions;
import io.vertx.core.net.SocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** A TCP proxy on loopback in front of a database, which can be pointed elsewhere, or stop passing bytes. */
public final class DatabaseProxy implements AutoCloseable {
    private static final int SSL_REQUEST = 80_877_103;

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final NetClient client = vertx.createNetClient();
    private final Set<Link> links = ConcurrentHashMap.newKeySet();
    private final AtomicInteger accepted = new AtomicInteger();
    private final int port;
    private volatile SocketAddress target;
    private volatile boolean silent;
    private volatile LoopbackCertificate certificate;
    private volatile String lastWords;

    /** @param url of a server on loopback, or of an embedded PostgreSQL */
    public DatabaseProxy(String url) {
        target = addressIn(url);
        port = vertx.createNetServer()
                .connectHandler(caller -> new Link(caller).start())
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    /** The same account and database, through this proxy. */
    public String url(String direct) {
        return direct.replaceFirst("\\?host=.*", "").replaceFirst("(://([^/]*@)?)[^/@]*", "$1" + address());
    }

    /** Answers PostgreSQL's request for TLS itself, since the embedded server has none. */
    public DatabaseProxy withTls(LoopbackCertificate own) {
        certificate = own;
        return this;
    }

    /** New connections go there, and are answered. Those that are open stay as they are. */
    public void pointAt(String url) {
        target = addressIn(url);
        silent = false;
    }

    public void cutAll() {
        links.forEach(Link::cut);
    }

    /** The open connections pass nothing ever again, not even their closing. Nor do new ones, until {@link #pointAt}. */
    public void silenceAll() {
        silent = true;
        links.forEach(link -> link.dead = true);
    }

    /** Only the next connection on which the client sends this text goes silent, before the server has it. */
    public void silenceAt(String text) {
        lastWords = text;
    }

    /** Whether the text given to {@link #silenceAt} has come. */
    public boolean hasSilenced() {
        return lastWords == null;
    }

    public int accepted() {
        return accepted.get();
    }

    /** For each connection that its client has open, whether it uses TLS. */
    public List<Boolean> encrypted() {
        return links.stream().map(link -> link.caller.isSsl()).toList();
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    private static SocketAddress addressIn(String url) {
        if (url.contains("?host=")) {
            return SocketAddress.domainSocketAddress(
                    URLDecoder.decode(url.replaceFirst(".*\\?host=", ""), StandardCharsets.UTF_8) + "/.s.PGSQL.5432");
        }
        URI server = URI.create(url);
        return SocketAddress.inetSocketAddress(server.getPort(), server.getHost());
    }

    private final class Link {
        private final NetSocket caller;
        private volatile Future<NetSocket> database = Future.failedFuture("Never connected");
        private volatile boolean dead = silent;

        Link(NetSocket caller) {
            this.caller = caller;
        }

        void start() {
            accepted.incrementAndGet();
            caller.pause().handler(this::fromCaller).exceptionHandler(_ -> {});
            if (dead) {
                caller.resume();
            } else {
                connect();
            }
            links.add(this);
            // It may have been missed by a silenceAll that ran meanwhile.
            dead |= silent;
            caller.closeHandler(_ -> {
                links.remove(this);
                unlessDead(this::cut);
            });
        }

        void cut() {
            caller.close();
            database.onSuccess(NetSocket::close);
        }

        private void connect() {
            database = client.connect(target);
            database.onFailure(_ -> caller.close()).onSuccess(server -> {
                server.handler(bytes -> unlessDead(() -> caller.write(bytes)))
                        .exceptionHandler(_ -> {})
                        .closeHandler(_ -> unlessDead(caller::close));
                caller.resume();
            });
        }

        private void fromCaller(Buffer bytes) {
            String trigger = lastWords;
            if (trigger != null && bytes.toString(StandardCharsets.ISO_8859_1).contains(trigger)) {
                lastWords = null;
                dead = true;
            }
            if (certificate != null && bytes.length() == 8 && bytes.getInt(4) == SSL_REQUEST) {
                PemKeyCertOptions keys = new PemKeyCertOptions()
                        .addCertPath(certificate.certificate().toString())
                        .addKeyPath(certificate.key().toString());
                caller.upgradeToSsl(new ServerSSLOptions().setKeyCertOptions(keys), Buffer.buffer("S"));
            } else {
                unlessDead(() -> database.result().write(bytes));
            }
        }

        private void unlessDead(Runnable action) {
            if (!dead) {
                action.run();
            }
        }
    }
}
