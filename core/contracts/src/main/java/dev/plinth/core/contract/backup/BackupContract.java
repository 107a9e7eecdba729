package dev.plinth.core.contract.backup;

import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.stream.StreamContract.Offer;

/** Backups, which the query engine takes. */
public final class BackupContract {
    /** Streams the archive that {@link Manifest} describes. For admins. */
    public static final Endpoint<Request, Offer> TAKE = Endpoint.read("query.backup", Request.class, Offer.class);

    private BackupContract() {}

    public record Request(Caller caller) {}
}
