package dev.plinth.core.contract.replica;

import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the auth service knows of replicas. */
public final class ReplicasContract {
    /** Refuses unless the token is a replica's. */
    public static final Endpoint<Proof, Nothing> ADMIT =
            Endpoint.read("auth.replicas.admit", Proof.class, Nothing.class);

    /** Stores the beat, so that it travels back to its replica with every other write. */
    public static final Endpoint<Beat, Nothing> RECORD =
            Endpoint.read("auth.replicas.record", Beat.class, Nothing.class);

    /** The replicas that this server's database has heard from lately, by id. */
    public static final Endpoint<Caller, Known> LIST = Endpoint.read("auth.replicas.list", Caller.class, Known.class);

    private ReplicasContract() {}

    public record Proof(String token) {}

    /**
     * A replica's sign of life.
     *
     * @param sentAt by the replica's clock, in milliseconds since 1970
     */
    public record Beat(String id, @Nullable String publicUrl, long sentAt, double lagSeconds) {}

    /** @param lastSeen by the master's clock */
    public record Heard(String id, @Nullable String publicUrl, long sentAt, double lagSeconds, Instant lastSeen) {}

    public record Known(List<Heard> items) {}
}
