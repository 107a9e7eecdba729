package dev.plinth.core.client;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.schema.SystemTables;
import io.vertx.core.Future;
import java.util.function.Consumer;

/** Keeps the services that cache identities informed of changes to them. */
public final class IdentityChanges {
    private IdentityChanges() {}

    /** Tells whoever remembers identities that some were ended. */
    public static void announceRevocation(Bus bus, String accountId) {
        bus.publish(IdentityContract.REVOKED, new IdentityContract.Revoked(accountId));
    }

    /**
     * Says when what {@link IdentityContract#VERIFY} answered may have stopped being true. These are hints, so whoever remembers an
     * identity must also ask again every few seconds.
     */
    public static Future<?> watch(Bus bus, Consumer<String> accountChanged, Runnable anyChanged) {
        return Future.all(
                bus.listen(IdentityContract.REVOKED, revoked -> accountChanged.accept(revoked.accountId())),
                bus.listen(CatalogContract.CHANGED, _ -> anyChanged.run()),
                bus.listen(RecordsContract.SYSTEM_TABLES_WRITTEN, written -> {
                    if (written.tables().contains(SystemTables.USERS)
                            || written.tables().contains(SystemTables.ROLES)) {
                        anyChanged.run();
                    }
                }));
    }
}
