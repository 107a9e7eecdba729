package dev.plinth.query.request;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.Nesting;
import dev.plinth.query.write.ScriptWrites;
import dev.plinth.query.write.Transactions;
import dev.plinth.query.write.WriteSession;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;

/** Takes write requests off the event loop and runs each in a transaction. Belongs to one verticle. */
public final class Writer {
    private static final int MOST_UNDER_WAY = 1_024;
    private static final int MOST_ATTEMPTS = 5;
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(10);

    private final Procedures procedures;
    private final Transactions transactions;
    private final FieldCipher cipher;
    private final SharedCommits sharedCommits;

    public Writer(Vertx vertx, Transactions transactions, FieldCipher cipher) {
        this.procedures = new Procedures(vertx, "writes", MOST_UNDER_WAY);
        this.transactions = transactions;
        this.cipher = cipher;
        this.sharedCommits = new SharedCommits(procedures, transactions, cipher, this::alone);
    }

    public Future<WriteReply> write(Access access, WriteRequest request) {
        if (!request.batch()
                && request.idempotency() == null
                && request.writes().size() == 1
                && request.writes().getFirst() instanceof Write.Create create) {
            Table table = access.table(request.scope().database(), create.table());
            access.require(table, Action.CREATE);
            if (isPlain(table, create) && !transactions.hooks().keepCreatesApart(table)) {
                return sharedCommits.create(access, table, request, create);
            }
        }
        return alone(access, request);
    }

    /** Nested writes, password hashing and syntax checks would hold up the others in a shared commit. */
    private static boolean isPlain(Table table, Write.Create create) {
        return !SystemTables.isAccounts(table)
                && !ScriptWrites.holdsScripts(table)
                && create.selection().expansions().isEmpty()
                && create.values()
                        .propertyStream()
                        .noneMatch(field -> field.getValue().isContainerNode()
                                && table.link(field.getKey()).isPresent());
    }

    private Future<WriteReply> alone(Access access, WriteRequest request) {
        return alone(access, request, Nesting.NONE);
    }

    /** In a transaction that no other request shares. */
    public Future<WriteReply> alone(Access access, WriteRequest request, Nesting nesting) {
        return procedures.run(() -> {
            for (int attempt = 1; ; attempt++) {
                try {
                    return transactions.run(nesting, session -> run(session, access, request));
                } catch (PlinthException refusal) {
                    if (attempt == MOST_ATTEMPTS || !worthRepeating(refusal, request, attempt)) {
                        throw refusal;
                    }
                }
            }
        });
    }

    private WriteReply run(WriteSession session, Access access, WriteRequest request) {
        if (isBookkeeping(request)) {
            session.limitSilence(LONGEST_SILENCE);
        }
        RequestWrites writes = new RequestWrites(session, cipher, access, request);
        WriteRequest.Idempotency idempotency = request.idempotency();
        return idempotency == null
                ? writes.run()
                : new IdempotentWrites(session, cipher, access).once(request.scope(), idempotency, writes::run);
    }

    /**
     * Leases, claims and positions. They never wait for a hook or a client, and a node that froze while it had one
     * locked would stop that job or group on every other node.
     */
    private static boolean isBookkeeping(WriteRequest request) {
        return request.scope().equals(Scope.SYSTEM)
                && request.writes().stream().allMatch(write -> write.table().startsWith("_"));
    }

    /** An upsert that lost a race to create its record will find the record the second time. */
    private static boolean worthRepeating(PlinthException refusal, WriteRequest request, int attempt) {
        return refusal.code() == ErrorCode.CONTENDED
                || (attempt == 1
                        && refusal.code() == ErrorCode.UNIQUE_VIOLATION
                        && request.writes().stream()
                                .anyMatch(
                                        write -> write instanceof Write.Upsert || write instanceof Write.UpdateWhere));
    }
}
