package dev.plinth.gateway.replica;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.replica.Replica;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;

/** Does on a replica what each route declares as its {@link OnReplica}. */
public final class ReplicaPolicy implements Routes.Observation {
    private static final CharSequence ID_HEADER = HttpHeaders.createOptimized("x-replica-id");

    private final Bus bus;
    private final Replica replica;
    private final MasterClient master;

    /** Belongs to the calling verticle. */
    public ReplicaPolicy(Bus bus, Replica replica) {
        this.bus = bus;
        this.replica = replica;
        this.master = new MasterClient(bus.clock(), bus.vertx(), replica);
    }

    @Override
    public Routes.Action observe(Route route, Routes.Action local) {
        return switch (route.onReplica()) {
            case ANSWER ->
                exchange -> local.handle(exchange)
                        .recover(failure -> PlinthException.hasCode(failure, ErrorCode.READ_ONLY_REPLICA)
                                ? master.pass(exchange)
                                : Future.failedFuture(failure));
            case FORWARD -> master::pass;
            case TUNNEL -> master::tunnel;
            case REFUSE -> _ -> Future.failedFuture(replica.readOnly());
            case NO_REALTIME ->
                _ -> Future.failedFuture(ErrorCode.UNAVAILABLE
                        .because("A replica has no realtime. Connect to the master, " + replica.masterUrl() + ".")
                        .with("masterUrl", replica.masterUrl()));
        };
    }

    /** A session that began a moment ago may not have arrived here yet, so the master has the last word on a refusal. */
    public Future<IdentityContract.Identity> verify(IdentityContract.Token token) {
        return bus.call(IdentityContract.VERIFY, token).recover(refusal -> {
            if (!PlinthException.hasCode(refusal, ErrorCode.INVALID_TOKEN)) {
                return Future.failedFuture(refusal);
            }
            return master.post(ReplicaRoutes.IDENTITY, token)
                    .transform(answer -> answer.succeeded() && answer.result().status() == 200
                            ? Future.succeededFuture(
                                    Json.read(answer.result().bytes(), IdentityContract.Identity.class))
                            : Future.failedFuture(refusal));
        });
    }

    public Handler<HttpServerRequest> before(Handler<HttpServerRequest> next) {
        return request -> {
            request.response().headers().set(ID_HEADER, replica.id());
            next.handle(request);
        };
    }
}
