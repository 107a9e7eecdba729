package dev.plinth.gateway.replica;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.http.Route.Audience.PUBLIC;
import static dev.plinth.gateway.http.Route.Audience.REPLICAS;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.replica.ReplicasContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.replica.ReplicaTokens;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What any server tells of replication, and what a master does for its replicas. */
public final class ReplicaRoutes {
    static final String HEARTBEAT = "/api/replica/heartbeat";
    static final String IDENTITY = "/api/replica/identity";

    private static final Parameter WITH_PUBLIC_URL =
            Parameter.flag("with_public_url").describedAs("Only those that have one.");

    private final Bus bus;
    private final BodyStreams bodyStreams;
    private final Optional<Heartbeat> heartbeat;

    record KnownReplicas(List<KnownReplica> items) {}

    record KnownReplica(String id, @Nullable String publicUrl, double lagSeconds, Instant lastSeen) {}

    /** @param heartbeat empty on a master */
    public ReplicaRoutes(Bus bus, Settings settings, Optional<Heartbeat> heartbeat) {
        this.bus = bus;
        this.bodyStreams = new BodyStreams(bus, settings);
        this.heartbeat = heartbeat;
    }

    public void mount(Routes routes) {
        routes.get("/api/replica/status", PUBLIC, "Tell whether this server is a replica, and its lag")
                .reply(200, Heartbeat.ReplicaStatus.class, "A master gives only its mode, and a lag of 0.")
                .handle(_ -> Future.succeededFuture(
                        heartbeat.map(Heartbeat::status).orElse(Heartbeat.ReplicaStatus.MASTER)));
        routes.get("/api/admin/known-replicas", ADMINS, "List the replicas that are in touch")
                .parameters(WITH_PUBLIC_URL)
                .reply(200, KnownReplicas.class, "The replicas that were heard from in the last minute.")
                .handle(this::list);
        if (heartbeat.isEmpty()) {
            routes.post(HEARTBEAT, REPLICAS, "Take a replica's sign of life").handle(admitted(this::record));
            routes.post(IDENTITY, REPLICAS, "Tell a replica whose token this is")
                    .handle(admitted(this::identify));
            routes.get("/api/replica/blobs/:key", REPLICAS, "Give a replica a file's bytes")
                    .handle(admitted(this::blob));
        }
    }

    private Future<KnownReplicas> list(Exchange exchange) {
        boolean onlyPublic = exchange.parameters().flag(WITH_PUBLIC_URL);
        return bus.call(ReplicasContract.LIST, exchange.caller())
                .map(known -> known.items().stream()
                        .filter(heard -> !onlyPublic || heard.publicUrl() != null)
                        .map(heard ->
                                new KnownReplica(heard.id(), heard.publicUrl(), heard.lagSeconds(), heard.lastSeen()))
                        .toList())
                .map(KnownReplicas::new);
    }

    private Function<Exchange, Future<Reply>> admitted(Routes.Action action) {
        return exchange -> bus.call(
                        ReplicasContract.ADMIT,
                        new ReplicasContract.Proof(requireNonNullElse(exchange.header(ReplicaTokens.HEADER), "")))
                .compose(_ -> action.handle(exchange));
    }

    private Future<Reply> record(Exchange exchange) {
        ObjectNode beat = exchange.body().object();
        if (!Replica.ID.matcher(beat.path("id").asText()).matches()) {
            throw ErrorCode.INVALID_REQUEST.because("\"id\" must be a REPLICA_ID.");
        }
        return bus.call(
                        ReplicasContract.RECORD,
                        new ReplicasContract.Beat(
                                beat.path("id").asText(),
                                beat.path("publicUrl").textValue(),
                                beat.path("sentAt").asLong(),
                                beat.path("lagSeconds").asDouble()))
                .map(_ -> Reply.noContent());
    }

    private Future<Reply> identify(Exchange exchange) {
        return bus.call(
                        IdentityContract.VERIFY,
                        new IdentityContract.Token(
                                exchange.body().object().path("value").asText()))
                .map(Reply::ok);
    }

    /** The replica has checked its own caller's right to the file. */
    private Future<Reply> blob(Exchange exchange) {
        FilesContract.Read part;
        try {
            part = new FilesContract.Read(
                    UUID.fromString(exchange.path("key")), count(exchange, "from"), count(exchange, "length"));
        } catch (IllegalArgumentException malformed) {
            throw ErrorCode.INVALID_REQUEST.because("Give a blob's key, and \"from\" and \"length\" in bytes.");
        }
        Map<String, String> headers = Map.of(
                "content-type", "application/octet-stream",
                "content-length", Long.toString(part.length()),
                "cache-control", "no-store");
        return bus.call(FilesContract.READ, part).compose(bytes -> bodyStreams.send(bytes, exchange, 200, headers));
    }

    private static long count(Exchange exchange, String name) {
        return Long.parseLong(
                requireNonNullElse(exchange.parameters().text(name), "").replace('-', ' '));
    }
}
