package dev.plinth.testkit.database;

import dev.plinth.testkit.LoopbackCertificate;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.ServerSSLOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.parsetools.RecordParser;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A TCP proxy on loopback in front of a database, which can be pointed elsewhere, cut connections, or stop passing bytes. */
public final class DatabaseProxy implements AutoCloseable {
    private static final int SSL_REQUEST = 80_877_103;

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final NetClient client = vertx.createNetClient();
    private final Set<Link> links = ConcurrentHashMap.newKeySet();
    private final AtomicInteger accepted = new AtomicInteger();
    private final boolean mongo;
    private final int port;
    private volatile SocketAddress target;
    private volatile boolean silent;
    private volatile @Nullable LoopbackCertificate certificate;
    private volatile @Nullable String lastWords;
    private volatile Function<String, Action> onRequest = _ -> Action.PASS;
    private volatile UnaryOperator<Buffer> onAnswer = UnaryOperator.identity();

    /** What becomes of a request and its connection. */
    public enum Action {
        PASS,
        /** The server never gets the request. */
        CUT_BEFORE,
        /** The server gets the request, and may still be working on it when the connection is cut. */
        CUT_AFTER,
        /** The server answers, and the connection is cut in place of the answer. */
        CUT_AT_ANSWER
    }

    /** @param url of a server on loopback, or of an embedded PostgreSQL */
    public DatabaseProxy(String url) {
        this(url, new NetServerOptions());
    }

    private DatabaseProxy(String url, NetServerOptions options) {
        mongo = url.startsWith("mongodb");
        target = addressIn(url);
        port = vertx.createNetServer(options)
                .connectHandler(caller -> new Link(caller).start())
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    /** Takes only connections that begin with TLS, as MongoDB's do, and passes them on in plain text. */
    public static DatabaseProxy requiringTls(String url, LoopbackCertificate own) {
        return new DatabaseProxy(url, new NetServerOptions().setSsl(true).setKeyCertOptions(keys(own)));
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

    /** The rule gets what a client sends, a character for each byte. For MongoDB that is one whole message at a time. */
    public void onRequest(Function<String, Action> rule) {
        onRequest = rule;
    }

    /** The client gets what the edit makes of each answer. */
    public void onAnswer(UnaryOperator<Buffer> edit) {
        onAnswer = edit;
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

    private static PemKeyCertOptions keys(LoopbackCertificate own) {
        return new PemKeyCertOptions()
                .addCertPath(own.certificate().toString())
                .addKeyPath(own.key().toString());
    }

    /** A MongoDB message begins with its length, which counts itself. Other protocols pass in the pieces that arrive. */
    private Handler<Buffer> framed(Handler<Buffer> handler) {
        if (!mongo) {
            return handler;
        }
        RecordParser parser = RecordParser.newFixed(Integer.BYTES);
        return parser.handler(new Handler<>() {
            private @Nullable Buffer length;

            @Override
            public void handle(Buffer part) {
                if (length == null) {
                    length = part;
                    parser.fixedSizeMode(length.getIntLE(0) - Integer.BYTES);
                } else {
                    handler.handle(Buffer.buffer().appendBuffer(length).appendBuffer(part));
                    length = null;
                    parser.fixedSizeMode(Integer.BYTES);
                }
            }
        });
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
            caller.pause().handler(framed(this::fromCaller)).exceptionHandler(_ -> {});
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
                server.handler(framed(bytes -> unlessDead(() -> caller.write(onAnswer.apply(bytes)))))
                        .exceptionHandler(_ -> {})
                        .closeHandler(_ -> unlessDead(caller::close));
                caller.resume();
            });
        }

        private void fromCaller(Buffer bytes) {
            String text = bytes.toString(StandardCharsets.ISO_8859_1);
            String trigger = lastWords;
            if (trigger != null && text.contains(trigger)) {
                lastWords = null;
                dead = true;
            }
            if (certificate != null && bytes.length() == 8 && bytes.getInt(4) == SSL_REQUEST) {
                caller.upgradeToSsl(new ServerSSLOptions().setKeyCertOptions(keys(certificate)), Buffer.buffer("S"));
            } else {
                unlessDead(() -> forward(bytes, onRequest.apply(text)));
            }
        }

        private void forward(Buffer request, Action action) {
            NetSocket server = database.result();
            switch (action) {
                case PASS -> server.write(request);
                case CUT_BEFORE -> cut();
                case CUT_AFTER -> server.handler(_ -> {}).end(request);
                case CUT_AT_ANSWER -> server.handler(_ -> cut()).write(request);
            }
        }

        private void unlessDead(Runnable action) {
            if (!dead) {
                action.run();
            }
        }
    }
}
