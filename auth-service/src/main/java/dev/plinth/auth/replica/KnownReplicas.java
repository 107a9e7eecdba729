package dev.plinth.auth.replica;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.auth.token.SigningSecret;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.replica.ReplicasContract;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.replica.ReplicaTokens;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;

/** Keeps the last beat of each replica. One that has been silent for a minute is no longer listed. */
public final class KnownReplicas {
    private static final String TABLE = "_replicas";
    private static final String LAST_SEEN = "lastSeen";
    private static final Duration SILENCE = Duration.ofMinutes(1);
    private static final int MOST_LISTED = 1_000;

    private final Bus bus;
    private final SigningSecret secret;

    public KnownReplicas(Bus bus, SigningSecret secret) {
        this.bus = bus;
        this.secret = secret;
    }

    public Future<?> serve() {
        return Future.all(
                bus.serve(ReplicasContract.ADMIT, proof -> {
                    ReplicaTokens.require(
                            secret.accepted(), proof.token(), bus.clock().instant());
                    return Future.succeededFuture(Nothing.NOTHING);
                }),
                bus.serve(ReplicasContract.RECORD, this::record),
                bus.serve(ReplicasContract.LIST, this::list));
    }

    private Future<Nothing> record(ReplicasContract.Beat beat) {
        ObjectNode row = Json.object()
                .put("id", beat.id())
                .put("publicUrl", beat.publicUrl())
                .put("sentAt", beat.sentAt())
                .put("lagSeconds", beat.lagSeconds())
                .put(LAST_SEEN, bus.clock().instant().toString());
        return bus.call(
                        RecordsContract.WRITE,
                        WriteRequest.of(Scope.SYSTEM, new Write.Upsert(TABLE, row, Selection.NOTHING)))
                .map(Nothing.NOTHING);
    }

    private Future<ReplicasContract.Known> list(Caller caller) {
        caller.requireAdmin("list the replicas");
        Filter lately =
                Filter.where(LAST_SEEN, Operator.GREATER, bus.clock().instant().minus(SILENCE));
        return bus.call(RecordsContract.LIST, ListRequest.of(Scope.SYSTEM, TABLE, Query.where(lately, MOST_LISTED)))
                .map(page ->
                        new ReplicasContract.Known(List.of(Json.read(page.items(), ReplicasContract.Heard[].class))));
    }
}
