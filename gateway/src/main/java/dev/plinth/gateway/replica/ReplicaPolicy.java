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
import java.util.regex.Pattern;

/** What a replica does with each route: answers it, passes it to the master, or refuses it. */
public final class ReplicaPolicy implements Routes.Observation {
    private static final CharSequence ID_HEADER = HttpHeaders.createOptimized("x-replica-id");
    private static final Pattern PASSED_ON = Pattern.compile("/api/(auth|admins|workflows)(/.*)?");
    /** The services that answer these do not run here. */
    private static final Pattern READ_ON_MASTER = Pattern.compile("/api/(cron|webhooks)(/.*)?");
    /** A GraphQL mutation is refused by the store, and the indexes are the replica's own. */
    private static final Pattern ALSO_ANSWERED = Pattern.compile("/graphql|/api/collections/:table/index/.*");

    private final Bus bus;
    private final Replica replica;
    private final Master master;

    /** Belongs to the calling verticle. */
    public ReplicaPolicy(Bus bus, Replica replica) {
        this.bus = bus;
        this.replica = replica;
        this.master = new Master(bus.vertx(), replica);
    }

    @Override
    public Routes.Action observe(Route route, Routes.Action local) {
        String path = route.path();
        boolean reads = route.onlyReads();
        if (path.startsWith("/api/realtime")) {
            return _ -> Future.failedFuture(ErrorCode.UNAVAILABLE
                    .because("A replica has no realtime. Connect to the master, " + replica.masterUrl() + ".")
                    .with("masterUrl", replica.masterUrl()));
        }
        if (path.equals("/api/workflow/ws")) {
            return master::tunnel;
        }
        if (PASSED_ON.matcher(path).matches()
                || (reads && READ_ON_MASTER.matcher(path).matches())) {
            return master::pass;
        }
        if (path.equals("/api/backup") || !(reads || ALSO_ANSWERED.matcher(path).matches())) {
            return _ -> Future.failedFuture(replica.readOnly());
        }
        // A few reads need to write on the way, as SQL views do.
        return exchange -> local.handle(exchange)
                .recover(failure -> PlinthException.hasCode(failure, ErrorCode.READ_ONLY_REPLICA)
                        ? master.pass(exchange)
                        : Future.failedFuture(failure));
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
