package dev.plinth.query.request;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.records.RecordsContract.Rendered;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteReply.Effect;
import dev.plinth.core.contract.records.WriteReply.Outcome;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.RecordId;
import dev.plinth.query.plan.EntityTags;
import dev.plinth.query.plan.ListScope;
import dev.plinth.query.read.AmbiguousIds;
import dev.plinth.query.write.PreparedWrite;
import dev.plinth.query.write.ScriptWrites;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction.Intent;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Carries out the writes of one request, in order, in a session. Blocks. */
public final class RequestWrites {
    private final WriteSession session;
    private final Access access;
    private final WriteRequest request;
    private final AnswerMemory memory;
    private final WriteResults answers;

    public RequestWrites(WriteSession session, FieldCipher cipher, Access access, WriteRequest request) {
        this.session = session;
        this.access = access;
        this.request = request;
        this.memory = AnswerMemory.forCaller(access);
        this.answers = new WriteResults(session, cipher, access, request.rendering(), memory);
    }

    /** An answer that is too large refuses the request, so that nothing is written. */
    public WriteReply run() {
        try (memory) {
            return runInOrder();
        }
    }

    /** As {@link #run}, for a caller that has not locked the rows ahead. See {@link LockOrder}. */
    public WriteReply lockAndRun() {
        new LockOrder(access, request).lock(session);
        return run();
    }

    private WriteReply runInOrder() {
        List<Outcome> outcomes = new ArrayList<>();
        for (Write write : request.writes()) {
            try {
                outcomes.add(run(write));
            } catch (PlinthException refusal) {
                throw request.batch() ? WriteRequest.failedAt(outcomes.size(), refusal) : refusal;
            }
        }
        return new WriteReply(outcomes);
    }

    private Outcome run(Write write) {
        Table table = access.table(request.scope().database(), write.table());
        return switch (write) {
            case Write.Create create -> created(create(table, create.values()), create.selection());
            case Write.Update update -> update(table, update);
            case Write.Upsert upsert
            when !upsert.values().has("id") && ScriptWrites.holdsScripts(table) ->
                created(create(table, upsert.values()), upsert.selection());
            case Write.Upsert upsert ->
                upserted(
                        session.upsert(List.of(session.draft(access, table, upsert.values())))
                                .getFirst(),
                        upsert.selection());
            case Write.UpsertOn upsert ->
                upserted(
                        session.upsert(session.draft(access, table, upsert.values()), upsert.uniqueKey()),
                        upsert.selection());
            case Write.Delete delete -> delete(table, delete);
            case Write.UpdateWhere update -> updateWhere(table, update);
            case Write.Conditional conditional -> conditional(table, conditional);
            case Write.DeleteWhere delete -> {
                List<RowLock> rows = lockMatching(table, delete.filter(), Intent.DELETE);
                session.deleteAll(access, rows);
                yield new Outcome(Effect.DELETED, null, rows.size());
            }
        };
    }

    private Row create(Table table, ObjectNode values) {
        access.require(table, Action.CREATE);
        ObjectNode placed =
                ScriptWrites.inDatabase(table, values, request.scope().database());
        return session.create(List.of(session.draft(access, table, placed))).getFirst();
    }

    private Outcome update(Table table, Write.Update update) {
        access.require(table, Action.UPDATE);
        PreparedWrite draft = session.draft(access, table, update.values());
        Row row = lock(table, update.id(), Intent.UPDATE, draft.rule(Action.UPDATE), update.ifMatch());
        return updated(
                session.update(List.of(new WriteSession.Revision(row, draft))).getFirst(), update.selection());
    }

    private Outcome delete(Table table, Write.Delete delete) {
        Row row = lock(table, delete.id(), Intent.DELETE, access.require(table, Action.DELETE), delete.ifMatch());
        Rendered key = answers.keyOnly(row);
        session.delete(access, List.of(row));
        return new Outcome(Effect.DELETED, key, 1);
    }

    private Outcome updateWhere(Table table, Write.UpdateWhere update) {
        List<RowLock> rows = lockMatching(table, update.filter(), Intent.UPDATE);
        if (rows.isEmpty() && update.orCreate() != null) {
            return created(create(table, update.orCreate()), Selection.DEFAULT);
        }
        session.updateAll(rows, () -> session.draft(access, table, update.values()));
        return new Outcome(Effect.UPDATED, null, rows.size());
    }

    private Outcome conditional(Table table, Write.Conditional conditional) {
        Outcome outcome = updateWhere(
                table, new Write.UpdateWhere(conditional.table(), conditional.expected(), conditional.values(), null));
        if (outcome.affected() > 0) {
            conditional.dependent().forEach(this::run);
        }
        return outcome;
    }

    private List<RowLock> lockMatching(Table table, Filter filter, Intent intent) {
        return session.lockAll(table, ListScope.of(access, table, filter, null).matching(), intent);
    }

    /** A record that the caller may neither see nor change is not there; one that they may see is refused later. */
    private Row lock(Table table, String id, Intent intent, Condition rule, @Nullable String ifMatch) {
        RecordId named = RecordKeys.require(table, id);
        if (!named.rivals().isEmpty()) {
            AmbiguousIds.refuse(session.reader(), named, Condition.or(rule, access.rows(table, Action.VIEW)))
                    .await();
        }
        Row row = session.lockFirst(table, RecordKeys.matching(table, named.key()), intent, 1).stream()
                .findFirst()
                .filter(found -> answers.meets(found, rule) || answers.mayView(found))
                .orElseThrow(() -> RecordKeys.notFound(table, id));
        if (ifMatch != null
                && !EntityTags.satisfies(answers.updated(row, Selection.NOTHING).etag(), ifMatch)) {
            throw ErrorCode.PRECONDITION_FAILED.because(
                    "The record has changed since that ETag. Read it again, and repeat the change.");
        }
        return row;
    }

    private Outcome upserted(WriteSession.Upserted result, Selection selection) {
        return result.created() ? created(result.row(), selection) : updated(result.row(), selection);
    }

    private Outcome created(Row row, Selection selection) {
        return new Outcome(Effect.CREATED, answers.created(row, selection), 1);
    }

    private Outcome updated(Row row, Selection selection) {
        return new Outcome(Effect.UPDATED, answers.updated(row, selection), 1);
    }
}
