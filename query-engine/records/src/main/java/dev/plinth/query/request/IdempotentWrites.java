package dev.plinth.query.request;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Digests;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.SealedJson;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * Keeps a request's reply in the transaction that made it, so that a repeat gets the same reply and writes nothing.
 * A refused request leaves no trace, and may be tried again under the same key.
 */
final class IdempotentWrites {
    private static final String TABLE = "_idempotency";
    private static final String REPLY = "reply";

    /** A reply is encoded, sealed and encoded again on its way to the database. */
    private static final int COPIES_TO_KEEP = 6;

    private final WriteSession session;
    private final FieldCipher cipher;
    private final Access system;
    private final Table table;

    IdempotentWrites(WriteSession session, FieldCipher cipher, Access caller) {
        this.session = session;
        this.cipher = cipher;
        this.system = new Access(caller.catalog(), new Caller.Service(), caller.limits(), caller.now());
        this.table = system.table(Database.DEFAULT, TABLE);
    }

    WriteReply once(Scope scope, WriteRequest.Idempotency idempotency, Supplier<WriteReply> writes) {
        String caller = scope.caller() instanceof Caller.Account account ? account.id() : "";
        String id = Digests.sha256(
                Json.bytes(List.of(caller, scope.database(), idempotency.key(), idempotency.fingerprint())));
        List<Row> earlier =
                session.lockFirst(table, RecordKeys.matching(table, List.of(id)), Transaction.Intent.UPDATE, 1);
        if (!earlier.isEmpty()) {
            String stored = (String)
                    requireNonNull(earlier.getFirst().value(table.column(REPLY).orElseThrow()));
            return SealedJson.open(cipher, stored, WriteReply.class);
        }
        Row claim = claim(id);
        WriteReply reply = writes.get();
        try (AnswerMemory memory = AnswerMemory.forPart()) {
            reply.outcomes().stream()
                    .map(WriteReply.Outcome::record)
                    .filter(Objects::nonNull)
                    .forEach(record -> memory.charge((long) COPIES_TO_KEEP * record.json().length));
            ObjectNode kept = Json.object().put(REPLY, SealedJson.seal(cipher, reply));
            session.update(List.of(new WriteSession.Revision(claim, session.draft(system, table, kept))));
        }
        return reply;
    }

    /**
     * A duplicate request that is under way holds the key until it commits. This request then runs again, and finds the
     * stored reply.
     */
    private Row claim(String id) {
        try {
            return session.create(
                            List.of(session.draft(system, table, Json.object().put("id", id))))
                    .getFirst();
        } catch (PlinthException refusal) {
            throw refusal.code() == ErrorCode.UNIQUE_VIOLATION
                    ? ErrorCode.CONTENDED.because("The same request is under way. Try again.")
                    : refusal;
        }
    }
}
