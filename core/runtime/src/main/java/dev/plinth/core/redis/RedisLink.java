package dev.plinth.core.redis;

import static dev.plinth.core.settings.SettingRegistry.REDIS_CA_FILE;
import static dev.plinth.core.settings.SettingRegistry.REDIS_URL;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.ProtocolVersion;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commands to Redis from threads that may block. Their number and their time are bounded. After any failure the
 * connections are thrown away, so a Redis that has restarted or gone silent is noticed and reached afresh.
 */
public final class RedisLink implements AutoCloseable {
    static final String CLUSTER_REFUSAL =
            "REDIS_URL is a Redis Cluster, which Plinth cannot use. Give it a server with cluster mode off.";

    private static final Logger log = LoggerFactory.getLogger(RedisLink.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    private static final int MOST_WAITING = 4_096;
    private static final Pattern CLUSTER_ERROR =
            Pattern.compile("(ERR )?(CROSSSLOT|CLUSTERDOWN|MOVED|ASK|SELECT is not allowed in cluster) ");

    private final Vertx vertx;
    private final RedisOptions options;
    private @Nullable Redis client;
    private boolean failing;
    private boolean cluster;

    /** Connects to nothing yet. */
    public RedisLink(Vertx vertx, Settings settings, int connections) {
        String url = settings.get(REDIS_URL).orElse("");
        if (!url.matches("(rediss?|unix)://\\S+")) {
            throw new StartupException("REDIS_URL must look like redis://:password@host:6379/0, or rediss:// for TLS.");
        }
        this.vertx = vertx;
        this.options = new RedisOptions()
                .setConnectionString(url)
                .setPreferredProtocolVersion(ProtocolVersion.RESP2)
                .setMaxPoolSize(connections)
                .setMaxPoolWaiting(MOST_WAITING);
        options.getNetClientOptions().setHostnameVerificationAlgorithm("HTTPS");
        if (settings.isSet(REDIS_CA_FILE)) {
            if (!url.startsWith("rediss:")) {
                throw new StartupException("REDIS_CA_FILE is set, so REDIS_URL must begin with rediss://.");
            }
            options.getNetClientOptions().setTrustOptions(authorities(settings));
        }
    }

    private RedisLink(Vertx vertx, RedisOptions options) {
        this.vertx = vertx;
        this.options = options;
    }

    /** Another link to the same server, with one connection of its own. */
    public RedisLink another() {
        return new RedisLink(vertx, new RedisOptions(options).setMaxPoolSize(1));
    }

    /** Fails with {@code UNAVAILABLE}. An argument is bytes, or else is sent as its text. */
    public @Nullable Response call(Command command, List<?> arguments) {
        Request request = Request.cmd(command);
        arguments.forEach(argument -> request.arg(
                argument instanceof byte[] bytes ? bytes : argument.toString().getBytes(UTF_8)));
        Redis used = client();
        Future<Response> answer = Future.<Response>succeededFuture()
                .compose(_ -> used.send(request))
                .timeout(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        answer.otherwiseEmpty().await();
        noteOutcome(used, answer.cause());
        if (answer.failed()) {
            throw ErrorCode.UNAVAILABLE.because("Redis is not available. Try again shortly.");
        }
        return answer.result();
    }

    /** Runs a Lua script, which must give an answer. */
    public Response evaluate(String script, List<String> keys, List<?> arguments) {
        return requireNonNull(call(
                Command.EVAL,
                Stream.of(List.of(script, keys.size()), keys, arguments)
                        .flatMap(List::stream)
                        .toList()));
    }

    /** Whether the last command failed. */
    public synchronized boolean isFailing() {
        return failing;
    }

    /** Whether the last command failed because the server is one of a Redis Cluster. */
    synchronized boolean isCluster() {
        return cluster;
    }

    @Override
    public synchronized void close() {
        if (client != null) {
            client.close();
            client = null;
        }
    }

    private synchronized Redis client() {
        if (client == null) {
            client = Redis.createClient(vertx, options);
        }
        return client;
    }

    /** Logs an outage once, not for each command. A cluster takes some commands, and {@link RedisCheck} tells of it. */
    @SuppressWarnings("ReferenceEquality") // Only the client that failed is dropped, not one made since.
    private synchronized void noteOutcome(Redis used, @Nullable Throwable failure) {
        cluster = failure != null
                && CLUSTER_ERROR.matcher(String.valueOf(failure.getMessage())).lookingAt();
        if (failure != null && used == client) {
            close();
            if (!failing && !cluster) {
                log.warn("Redis is not available: {}", reason(failure));
            }
        }
        failing = failure != null;
    }

    /** A failed handshake gives its reason only in a cause. */
    private static String reason(Throwable failure) {
        return failure.getCause() == null ? String.valueOf(failure.getMessage()) : reason(failure.getCause());
    }

    /** Checked here, so that a bad file stops the start. */
    private static PemTrustOptions authorities(Settings settings) {
        try {
            byte[] pem = Files.readAllBytes(settings.get(REDIS_CA_FILE).orElseThrow());
            if (CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(pem))
                    .isEmpty()) {
                throw new CertificateException();
            }
            return new PemTrustOptions().addCertValue(Buffer.buffer(pem));
        } catch (IOException | CertificateException unusable) {
            throw settings.invalid(REDIS_CA_FILE, "a readable file of PEM certificates");
        }
    }
}
