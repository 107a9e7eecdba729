package dev.plinth.query.write;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.changes.Change;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The write path, inside one transaction: every door changes records through it, so rules, validation, nested writes
 * and events hold for all. Each method takes many rows of one table at once. All of them block.
 */
public final class WriteSession {
    private final SessionParts parts;
    private final HookNesting nesting;
    private final SessionHooks hooks;
    private final Transaction transaction;
    private final Reader reader;
    private final RowStore rows;
    private final RowLocks locks;
    private final AccountWrites accounts;
    private final NestedWrites nested;

    /** New values for a row that this session has locked. */
    public record Revision(Row row, PreparedWrite draft) {}

    public record Upserted(Row row, boolean created) {}

    WriteSession(SessionParts parts, HookNesting nesting) {
        this.parts = parts;
        this.nesting = nesting;
        this.transaction = parts.transaction();
        this.reader = transaction.reader();
        this.rows = parts.rows();
        this.locks = rows.locks();
        this.accounts = parts.accounts();
        this.nested = new NestedWrites(this, rows, reader, parts.audit());
        this.hooks = new SessionHooks(this, parts);
    }

    public HookNesting nesting() {
        return nesting;
    }

    /** A session in the same transaction, for the writes of a hook that this one is waiting for. */
    public WriteSession inside() {
        return new WriteSession(parts, nesting.inside());
    }

    /** See {@link Transaction#limitSilence}. */
    public void limitSilence(Duration longest) {
        transaction.limitSilence(longest);
    }

    /** Says that it may lock rows in no set order from now on. */
    public void expectDeadlocks() {
        parts.attempt().expectDeadlocks(transaction);
    }

    public TransactionAttempt attempt() {
        return parts.attempt();
    }

    /** Has the commit tell those who follow a system table that it has new rows. */
    public void announce(String systemTable) {
        parts.announced().add(systemTable);
    }

    /** Sees this session's own writes. */
    public Reader reader() {
        return reader;
    }

    /** Reads one record of a request. Creation and update times in it are ignored, unless a service gives them. */
    public PreparedWrite draft(Access access, Table table, ObjectNode record) {
        return draft(access, table, record, access.caller().isService(), 0);
    }

    /** As {@link #draft}, but an admin's import keeps the creation and update times that it gives. */
    public PreparedWrite draftImported(Access access, Table table, ObjectNode record) {
        return draft(access, table, record, access.caller().privileged(), 0);
    }

    PreparedWrite draft(Access access, Table table, ObjectNode record, boolean keepsTimes, int depth) {
        // Before the record is read, so that a closed table does not tell of its fields.
        if (!access.isOpen(table, Action.UPDATE)) {
            access.require(table, Action.CREATE);
        }
        ScriptWrites.requireAdmin(access, table);
        RecordInput input = new RecordInputReader(access, table, keepsTimes).read(record);
        if (access.caller().privileged()) {
            accounts.hashPassword(access.caller(), input);
        }
        return new PreparedWrite(access, input, depth);
    }

    /** Every matching row, for rows that are needed all at once. Past {@code MAX_WRITE_MEMORY} they are refused. */
    public List<Row> lock(Table table, Condition where, Transaction.Intent intent) {
        return locks.read(lockAll(table, where, intent));
    }

    /** Every matching row, however large they are together. */
    public List<RowLock> lockAll(Table table, Condition where, Transaction.Intent intent) {
        attempt().noteWrite(table);
        return locks.all(table, where, intent);
    }

    /** Locks the first few thousand matching rows by key, ahead of the writes that will read them. */
    public void lockAhead(Table table, Condition where, Transaction.Intent intent) {
        attempt().noteWrite(table);
        transaction.lock(table, where, intent, RowLocks.MOST_KEYS_IN_STATEMENT, _ -> false);
    }

    /** Hands over locked rows a page at a time. The work must not keep them. */
    public void inPages(List<RowLock> locked, Consumer<List<Row>> work) {
        locks.inPages(locked, 0, work);
        endOfWrite();
    }

    /** The first matching rows by key, for work that goes through a table in parts. */
    public List<Row> lockFirst(Table table, Condition where, Transaction.Intent intent, int limit) {
        attempt().noteWrite(table);
        return locks.read(locks.first(table, where, intent, limit));
    }

    /** Rules are checked on the stored row with its relations in place. Gives the rows in the order of the drafts. */
    public List<Row> create(List<PreparedWrite> drafts) {
        return drafts.isEmpty() ? List.of() : asOneWrite(() -> insert(drafts));
    }

    private List<Row> insert(List<PreparedWrite> drafts) {
        Table table = drafts.getFirst().table();
        List<List<Requirement>> requirements =
                drafts.stream().map(draft -> draft.requirements(Action.CREATE)).toList();
        refuseIfSingle(table, ErrorCode.CONFLICT);
        attempt().noteWrite(table);
        hooks.beforeCreate(drafts);
        LinkChecks links = new LinkChecks(reader);
        FileLinks files = new FileLinks(transaction);
        for (PreparedWrite draft : drafts) {
            links.add(draft, null);
            files.add(draft, null);
            nested.writeParents(draft);
            ImpliedValues.ofCreate(draft.input(), draft.access().now());
            checkIfScript(draft, null);
        }
        links.verify();
        files.verify();
        List<Row> stored =
                rows.insert(table, drafts.stream().map(PreparedWrite::input).toList());
        return finish(drafts, Change.Kind.CREATE, stored, requirements, hooks.created(drafts, stored));
    }

    /** Rules must hold before and after. The rows must all differ. */
    public List<Row> update(List<Revision> revisions) {
        return revisions.isEmpty() ? List.of() : asOneWrite(() -> revise(revisions, true));
    }

    /**
     * Makes the same change to rows of one table, a page at a time. Rules must hold before the first and after the last.
     *
     * @param drafts gives a new one for each row
     */
    public void updateAll(List<RowLock> locked, Supplier<PreparedWrite> drafts) {
        if (locked.isEmpty()) {
            return;
        }
        Function<List<Row>, List<Revision>> revisions = page ->
                page.stream().map(row -> new Revision(row, drafts.get())).toList();
        if (locked.size() == 1) {
            update(revisions.apply(locks.read(locked)));
            return;
        }
        PreparedWrite sample = drafts.get();
        long addedBytes = sample.input().size();
        boolean paged = RowLocks.pages(locked, addedBytes).size() > 1;
        List<Requirement> requirements = paged ? sample.requirements(Action.UPDATE) : List.of();
        verifyLocked(locked, requirements);
        locks.inPages(locked, addedBytes, page -> asOneWrite(() -> revise(revisions.apply(page), !paged)));
        verifyLocked(locked.stream().map(RowLock::withoutRow).toList(), requirements);
        endOfWrite();
    }

    private List<Row> revise(List<Revision> revisions, boolean checksRules) {
        List<PreparedWrite> drafts = revisions.stream().map(Revision::draft).toList();
        revisions.forEach(revision -> ImpliedValues.dropKey(revision.draft().input(), revision.row()));
        List<List<Requirement>> requirements = drafts.stream()
                .map(draft -> checksRules ? draft.requirements(Action.UPDATE) : List.<Requirement>of())
                .toList();
        verify(revisions.stream().map(Revision::row).toList(), requirements);
        hooks.beforeUpdate(revisions);
        LinkChecks links = new LinkChecks(reader);
        FileLinks files = new FileLinks(transaction);
        for (Revision revision : revisions) {
            links.add(revision.draft(), revision.row());
            files.add(revision.draft(), revision.row());
            nested.writeParents(revision.draft());
            ImpliedValues.ofUpdate(revision.draft(), revision.row(), rows);
            checkIfScript(revision.draft(), revision.row());
            RoleNames.checkRename(revision.draft(), revision.row());
        }
        links.verify();
        files.verify();
        List<RowStore.Change> changes = revisions.stream()
                .map(revision ->
                        new RowStore.Change(revision.row(), revision.draft().input()))
                .toList();
        Access access = drafts.getFirst().access();
        List<SessionHooks.Written> awaited = new ArrayList<>();
        List<Row> stored = hooks.watching(
                access, awaited, watched -> watched.update(drafts.getFirst().table(), changes, access.now()));
        return finish(drafts, Change.Kind.UPDATE, stored, requirements, awaited);
    }

    /** Updates the drafts whose key exists and creates the others. A key that comes twice is written twice, in order. */
    public List<Upserted> upsert(List<PreparedWrite> drafts) {
        List<Upserted> all = new ArrayList<>(drafts.size());
        inDistinctRuns(drafts, (run, existing) -> all.addAll(upsertDistinct(run, locks.read(existing))));
        return all;
    }

    /**
     * Updates the row that has the draft's values in these fields, or else creates it.
     *
     * @param uniqueKey the fields of the primary key or of a unique index, in any order
     */
    public Upserted upsert(PreparedWrite draft, List<String> uniqueKey) {
        List<Row> found =
                lockFirst(draft.table(), UniqueKeys.matching(draft.input(), uniqueKey), Transaction.Intent.UPDATE, 1);
        return found.isEmpty()
                ? new Upserted(create(List.of(draft)).getFirst(), true)
                : new Upserted(
                        update(List.of(new Revision(found.getFirst(), draft))).getFirst(), false);
    }

    /** As {@link #upsert(List)}, a page of the existing rows at a time. */
    public void upsertAll(List<PreparedWrite> drafts) {
        inDistinctRuns(drafts, (run, existing) -> {
            Map<List<Object>, PreparedWrite> updates = new HashMap<>();
            Set<List<Object>> keys = existing.stream().map(RowLock::key).collect(Collectors.toSet());
            List<PreparedWrite> creates = new ArrayList<>();
            for (PreparedWrite draft : run) {
                draft.input()
                        .key()
                        .filter(keys::contains)
                        .ifPresentOrElse(key -> updates.put(key, draft), () -> creates.add(draft));
            }
            locks.memory().pinning(() -> create(creates));
            inPages(
                    existing,
                    page -> update(page.stream()
                            .map(row -> new Revision(row, requireNonNull(updates.get(row.key()))))
                            .toList()));
        });
    }

    /** @param locked rows of one table, held for deletion */
    public void delete(Access access, List<Row> locked) {
        deleteAll(access, locked.stream().map(RowLock::of).toList());
    }

    /** @param locked rows of one table, held for deletion */
    public void deleteAll(Access access, List<RowLock> locked) {
        if (locked.isEmpty()) {
            return;
        }
        Table table = locked.getFirst().table();
        ScriptWrites.requireAdmin(access, table);
        Requirement rule = new Requirement(
                access.require(table, Action.DELETE),
                () -> access.caller().failsRule("delete this record of " + table.name(), Action.DELETE.ruleName()));
        verifyLocked(locked, rule.condition().isTrue() ? List.of() : List.of(rule));
        refuseIfSingle(table, ErrorCode.INVALID_REQUEST);
        hooks.beforeDelete(access, locked);
        List<SessionHooks.Written> awaited = new ArrayList<>();
        hooks.watching(access, awaited, watched -> {
            RowStore audited = watched.watchedBy(parts.audit().ofCascade(access.caller(), table));
            new Cascade(audited, access.catalog(), access.now()).delete(locked);
            return locked;
        });
        locked.forEach(row -> auditIfScripted(access, Change.Kind.DELETE, () -> row));
        hooks.afterWrite(awaited);
        endOfWrite();
    }

    /** Cuts the drafts into runs in which no key comes twice, and locks the existing rows of each in its turn. */
    private void inDistinctRuns(List<PreparedWrite> drafts, BiConsumer<List<PreparedWrite>, List<RowLock>> work) {
        for (int start = 0, end = 0; start < drafts.size(); start = end) {
            Set<List<Object>> keys = new HashSet<>();
            while (end < drafts.size()
                    && drafts.get(end).input().key().map(keys::add).orElse(true)) {
                end++;
            }
            Table table = drafts.getFirst().table();
            work.accept(
                    drafts.subList(start, end),
                    keys.isEmpty()
                            ? List.of()
                            : lockAll(table, RecordKeys.matchingAny(table, keys), Transaction.Intent.UPDATE));
        }
    }

    private List<Upserted> upsertDistinct(List<PreparedWrite> drafts, List<Row> found) {
        Map<List<Object>, Row> existing = new HashMap<>();
        found.forEach(row -> existing.put(row.key(), row));
        List<Optional<Revision>> revisions = drafts.stream()
                .map(draft -> draft.input().key().map(existing::get).map(row -> new Revision(row, draft)))
                .toList();
        Iterator<Row> created = create(IntStream.range(0, drafts.size())
                        .filter(index -> revisions.get(index).isEmpty())
                        .mapToObj(drafts::get)
                        .toList())
                .iterator();
        Iterator<Row> updated =
                update(revisions.stream().flatMap(Optional::stream).toList()).iterator();
        return revisions.stream()
                .map(revision -> new Upserted((revision.isEmpty() ? created : updated).next(), revision.isEmpty()))
                .toList();
    }

    private List<Row> asOneWrite(Supplier<List<Row>> write) {
        List<Row> stored = parts.events().halfDoneDuring(write);
        endOfWrite();
        return stored;
    }

    /** A nested write does not release its rows, because the outer write may still need them. */
    private void endOfWrite() {
        parts.events().flushIfLarge(EventLog.Moment.BETWEEN_WRITES);
        if (!parts.events().isAnyWriteHalfDone()) {
            locks.memory().settle();
        }
    }

    private List<Row> finish(
            List<PreparedWrite> drafts,
            Change.Kind kind,
            List<Row> stored,
            List<List<Requirement>> requirements,
            List<SessionHooks.Written> awaited) {
        for (int index = 0; index < drafts.size(); index++) {
            Row row = stored.get(index);
            nested.replaceMembers(drafts.get(index), row);
            auditIfScripted(drafts.get(index).access(), kind, () -> RowLock.of(row));
        }
        verify(stored, requirements);
        if (awaited.isEmpty()) {
            return stored;
        }
        Table table = stored.getFirst().table();
        int writes = attempt().writesTo(table);
        hooks.afterWrite(awaited);
        return attempt().writesTo(table) == writes ? stored : asTheyAreNow(stored);
    }

    /** A row that has been deleted is given as it was. */
    private List<Row> asTheyAreNow(List<Row> stored) {
        Map<List<Object>, Row> now = new HashMap<>();
        locks.read(stored.stream().map(row -> RowLock.of(row).withoutRow()).toList())
                .forEach(row -> now.put(row.key(), row));
        return stored.stream().map(row -> now.getOrDefault(row.key(), row)).toList();
    }

    private void auditIfScripted(Access access, Change.Kind kind, Supplier<RowLock> row) {
        if (nesting.scripted()) {
            parts.audit().note(access.caller(), kind, row.get());
        }
    }

    private void checkIfScript(PreparedWrite draft, @Nullable Row stored) {
        if (ScriptWrites.holdsScripts(draft.table())) {
            parts.scripts().check(draft, stored);
            parts.announced().add(draft.table().name());
        }
    }

    private void verify(List<Row> subjects, List<List<Requirement>> requirements) {
        RowChecks checks = new RowChecks(reader, subjects.getFirst().table());
        for (int index = 0; index < subjects.size(); index++) {
            for (Requirement requirement : requirements.get(index)) {
                checks.add(subjects.get(index), requirement);
            }
        }
        checks.verify();
    }

    private void verifyLocked(List<RowLock> locked, List<Requirement> requirements) {
        for (List<RowLock> page : requirements.isEmpty() ? List.<List<RowLock>>of() : RowLocks.pages(locked, 0)) {
            RowChecks checks = new RowChecks(reader, page.getFirst().table());
            page.forEach(lock -> requirements.forEach(requirement -> checks.add(lock, requirement)));
            checks.verify();
        }
    }

    private static void refuseIfSingle(Table table, ErrorCode code) {
        if (table.definition().singleRecord()) {
            throw code.because(table.name() + " always holds exactly one record. Update that one.");
        }
    }
}
