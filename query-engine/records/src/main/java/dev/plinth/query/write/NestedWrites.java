package dev.plinth.query.write;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.access.Access;
import dev.plinth.core.changes.Change;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.Table;
import dev.plinth.query.read.AmbiguousIds;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import dev.plinth.store.write.Transaction;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes the related records that a write brings with it. Each passes its own table's rules. */
final class NestedWrites {
    private final WriteSession session;
    private final RowStore rows;
    private final RowLocks locks;
    private final Reader reader;
    private final AccountAudit audit;

    NestedWrites(WriteSession session, RowStore rows, Reader reader, AccountAudit audit) {
        this.session = session;
        this.rows = rows;
        this.locks = rows.locks();
        this.reader = reader;
        this.audit = audit;
    }

    void writeParents(PreparedWrite draft) {
        for (RecordInput.NestedParent parent : draft.input().parents()) {
            Row written = upsertLinked(draft, parent.link(), drafts(draft, parent.link(), List.of(parent.nested())))
                    .getFirst()
                    .row();
            draft.input()
                    .link(
                            parent.link().join().from(),
                            written.value(parent.link().join().to()));
        }
    }

    void replaceMembers(PreparedWrite draft, Row row) {
        for (RecordInput.Members members : draft.input().members()) {
            switch (members.link()) {
                case Link.Through through ->
                    replaceJunctionRows(draft, row.key().getFirst(), through, members);
                case Link.Referrers referrers ->
                    replaceReferrers(draft, row.key().getFirst(), referrers, members);
                case Link.Reference reference ->
                    throw new IllegalStateException(reference.name() + " is stored in its row");
            }
        }
    }

    private void replaceJunctionRows(PreparedWrite draft, Object key, Link.Through link, RecordInput.Members members) {
        Access access = draft.access();
        Table junction = access.catalog().table(link.relation().id());
        Column far = link.far().from();
        Condition known = link.owning() ? Condition.TRUE : Condition.exists(link.far(), visibleMembers(draft, link));
        Map<Object, RowLock> dropped = new LinkedHashMap<>();
        locks.all(junction, Condition.and(Condition.equal(link.near().to(), key), known), Transaction.Intent.DELETE)
                .forEach(row -> dropped.put(row.key().get(junction.key().indexOf(far)), row));
        Set<Object> added = new LinkedHashSet<>();
        LinkChecks checks = new LinkChecks(reader);
        members.keys().stream()
                .filter(wanted -> !dropped.containsKey(wanted.getFirst()))
                .forEach(wanted -> checks.add(access, link, wanted));
        checks.verify();
        members.keys().forEach(wanted -> added.add(wanted.getFirst()));
        List<WriteSession.Upserted> written = upsertLinked(draft, link, drafts(draft, link, members.records()));
        written.forEach(each -> added.add(each.row().key().getFirst()));
        added.removeIf(member -> dropped.remove(member) != null);
        if (!link.owning()) {
            touchOwners(
                    draft,
                    link,
                    Stream.concat(added.stream(), dropped.keySet().stream()).toList(),
                    written);
        }
        rows.delete(List.of(List.copyOf(dropped.values())));
        rows.insert(
                junction,
                added.stream()
                        .map(member -> junctionRow(junction, link, key, member))
                        .toList());
        if (!link.owning()) {
            verifyOwners(
                    draft,
                    link,
                    Stream.concat(added.stream(), dropped.keySet().stream()).toList(),
                    written);
        }
    }

    /** From the inverse side, the set that changes is a field of the other table's records, under its rules. */
    private void touchOwners(PreparedWrite draft, Link link, List<Object> keys, List<WriteSession.Upserted> written) {
        Table owner = draft.access().catalog().target(link);
        List<RowLock> owners = locks.all(owner, Condition.in(owner.key().getFirst(), keys), Transaction.Intent.UPDATE);
        verifyOwners(
                draft, link, owners.stream().map(row -> row.key().getFirst()).toList(), written);
        rows.updateAll(owners, _ -> {}, draft.access().now());
        owners.forEach(row -> audit(draft, Change.Kind.UPDATE, row));
    }

    private void verifyOwners(PreparedWrite draft, Link link, List<Object> keys, List<WriteSession.Upserted> written) {
        Table owner = draft.access().catalog().target(link);
        RecordInput changed = new RecordInput(owner);
        changed.members()
                .add(new RecordInput.Members(
                        owner.link(link.relation().name()).orElseThrow(), List.of(), List.of(), List.of()));
        PreparedWrite asOwner = new PreparedWrite(draft.access(), changed, draft.depth());
        Set<Object> created = written.stream()
                .filter(WriteSession.Upserted::created)
                .map(each -> each.row().key().getFirst())
                .collect(Collectors.toSet());
        RowChecks checks = new RowChecks(reader, owner);
        keys.forEach(key -> asOwner.requirements(created.contains(key) ? Action.CREATE : Action.UPDATE)
                .forEach(requirement -> checks.add(List.of(key), requirement)));
        checks.verify();
    }

    /** Unlinks come before links, so that a one-to-one relation is free for its new row. */
    private void replaceReferrers(PreparedWrite draft, Object key, Link.Referrers link, RecordInput.Members members) {
        Access access = draft.access();
        Table target = access.catalog().target(link);
        members.compositeIds()
                .forEach(id -> AmbiguousIds.refuse(reader, id, access.rows(target, Action.VIEW))
                        .await());
        Column foreignKey = link.join().to();
        List<PreparedWrite> nested = drafts(draft, link, members.records());
        nested.forEach(child -> child.input().link(foreignKey, key));
        Set<List<Object>> staying = new HashSet<>(members.keys());
        nested.forEach(child -> child.input().key().ifPresent(staying::add));
        List<RowLock> current = locks.all(
                target,
                Condition.and(Condition.equal(foreignKey, key), visibleMembers(draft, link)),
                Transaction.Intent.DELETE);
        release(
                draft,
                link,
                current.stream().filter(row -> !staying.contains(row.key())).toList());
        Set<List<Object>> joining = new HashSet<>(members.keys());
        current.forEach(row -> joining.remove(row.key()));
        if (!joining.isEmpty()) {
            List<RowLock> found = locks.all(
                    target,
                    Condition.and(RecordKeys.matchingAny(target, joining), access.require(target, Action.VIEW)),
                    Transaction.Intent.UPDATE);
            if (found.size() < joining.size()) {
                throw LinkChecks.missing(link, target);
            }
            point(draft, found, foreignKey, key);
        }
        upsertLinked(draft, link, nested);
    }

    /** A record that was there before is linked as well as changed, which needs the right to view it. */
    private List<WriteSession.Upserted> upsertLinked(PreparedWrite draft, Link link, List<PreparedWrite> nested) {
        List<WriteSession.Upserted> written = session.upsert(nested);
        written.forEach(
                each -> audit(draft, each.created() ? Change.Kind.CREATE : Change.Kind.UPDATE, RowLock.of(each.row())));
        LinkChecks checks = new LinkChecks(reader);
        written.stream()
                .filter(each -> !each.created())
                .forEach(each -> checks.add(draft.access(), link, each.row().key()));
        checks.verify();
        return written;
    }

    /** A record whose parent is required is deleted if the relation cascades. Otherwise the write is refused. */
    private void release(PreparedWrite draft, Link.Referrers link, List<RowLock> leaving) {
        if (link.join().to().nullable()) {
            point(draft, leaving, link.join().to(), null);
        } else if (link.onDelete() == OnDelete.CASCADE) {
            session.deleteAll(draft.access(), leaving);
            leaving.forEach(row -> audit(draft, Change.Kind.DELETE, row));
        } else if (!leaving.isEmpty()) {
            throw ErrorCode.FOREIGN_KEY_VIOLATION
                    .because("\"" + link.name() + "\" leaves out records that require a \""
                            + link.relation().name() + "\". Move or delete them first.")
                    .with("fields", Json.tree(List.of(link.name())));
        }
    }

    private void point(PreparedWrite draft, List<RowLock> children, Column foreignKey, @Nullable Object key) {
        session.updateAll(children, () -> {
            RecordInput input = new RecordInput(children.getFirst().table());
            input.link(foreignKey, key);
            return new PreparedWrite(draft.access(), input, draft.depth() + 1);
        });
        children.forEach(row -> audit(draft, Change.Kind.UPDATE, row));
    }

    private void audit(PreparedWrite draft, Change.Kind kind, RowLock row) {
        audit.note(draft.access().caller(), kind, row);
    }

    /** Replacing a set from its inverse side leaves alone the members that the caller cannot see. */
    private static Condition visibleMembers(PreparedWrite draft, Link link) {
        Access access = draft.access();
        return access.fields(draft.table())
                .reachable(link, access.rows(access.catalog().target(link), Action.VIEW));
    }

    private List<PreparedWrite> drafts(PreparedWrite parent, Link link, List<RecordInput.Nested> records) {
        Table target = parent.access().catalog().target(link);
        rows.requireWithinLimit(records.size());
        try {
            return records.stream()
                    .map(nested -> session.draft(parent.access(), target, nested.record(), false, parent.depth() + 1))
                    .toList();
        } catch (PlinthException refusal) {
            throw refusal.at("In \"" + link.name() + "\"");
        }
    }

    private static RecordInput junctionRow(Table junction, Link.Through link, Object key, Object member) {
        RecordInput input = new RecordInput(junction);
        input.set(link.near().to(), key);
        input.set(link.far().from(), member);
        return input;
    }
}
