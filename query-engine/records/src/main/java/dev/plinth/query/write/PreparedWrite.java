package dev.plinth.query.write;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.store.write.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A write that has been read and authorised as far as it can be without the database. */
public final class PreparedWrite {
    private final Access access;
    private final RecordInput input;
    private final int depth;

    /** @param depth how many records it is nested in */
    PreparedWrite(Access access, RecordInput input, int depth) {
        if (depth > access.limits().relationDepth()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "Records are nested more than " + access.limits().relationDepth() + " deep (MAX_RELATION_DEPTH).");
        }
        this.access = access;
        this.input = input;
        this.depth = depth;
    }

    public Table table() {
        return input.table();
    }

    /** The action's rule, with this write as its {@code @request.body}. */
    public Condition rule(Action action) {
        return access.withBody(input::asBody).require(table(), action);
    }

    Access access() {
        return access;
    }

    RecordInput input() {
        return input;
    }

    int depth() {
        return depth;
    }

    /**
     * Whether the write leaves the column's value unchanged, and the caller may read that value. Only then is the
     * column's check skipped: skipping it for a hidden value would let the caller guess that value.
     *
     * @param current null when the row is being created
     */
    boolean isKnownToKeep(Column column, @Nullable Row current) {
        return current != null
                && Objects.equals(input.value(column), current.value(column))
                && access.fields(table()).readable(column).isTrue();
    }

    /**
     * What the row must meet for this write to be allowed: the action's rule, then the rule of each field written.
     * Refuses at once what no row could meet. Ask before defaults are filled in, since they are not the caller's.
     */
    List<Requirement> requirements(Action action) {
        Table table = table();
        if (access.caller().privileged()) {
            return List.of();
        }
        FieldAccess fields = access.withBody(input::asBody).fields(table);
        List<Requirement> all = new ArrayList<>();
        all.add(new Requirement(
                rule(action),
                () -> access.caller().failsRule(action.verb() + " this record of " + table.name(), action.ruleName())));
        Stream.of(
                        input.columns().stream(),
                        input.increments().stream().map(RecordInput.Increment::column),
                        input.parents().stream()
                                .map(parent -> parent.link().join().from()))
                .flatMap(columns -> columns)
                .forEach(column -> all.add(new Requirement(
                        writable(fields, column),
                        () -> fields.forbidden(
                                "write",
                                table.referenceOn(column).map(Link::name).orElse(column.name())))));
        input.members()
                .forEach(set -> all.add(new Requirement(
                        fields.writable(set.link()),
                        () -> fields.forbidden("write", set.link().name()))));
        all.removeIf(requirement -> requirement.condition().isTrue());

        all.forEach(requirement -> requirement.verify(!requirement.condition().isFalse()));
        return all;
    }

    /** A user who could pick a generated integer could pick the last one, and end all inserts. */
    private static Condition writable(FieldAccess fields, Column column) {
        return column.countedByStore() ? Condition.FALSE : fields.writable(column);
    }
}
