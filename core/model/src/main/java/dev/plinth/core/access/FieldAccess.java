package dev.plinth.core.access;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one table in which a caller may read or write each field. A relation and its foreign key column are
 * one field under two names.
 */
public final class FieldAccess {
    private static final String OTHERS = "*";

    private final Access access;
    private final Caller caller;
    private final Table table;

    FieldAccess(Access access, Table table) {
        this.access = access;
        this.caller = access.caller();
        this.table = table;
    }

    /** Finds a column by name. A secret is no column at all to anyone but a service. */
    public Optional<Column> column(String name) {
        return table.column(name).filter(this::exists);
    }

    public Optional<Link> link(String name) {
        return table.link(name).filter(link -> access.mayKnow(access.catalog().target(link)));
    }

    public Link requireLink(String name) {
        return link(name)
                .orElseThrow(() -> column(name).isEmpty()
                        ? table.unknownField(name)
                        : ErrorCode.UNKNOWN_FIELD
                                .because("\"" + name + "\" of " + table.name() + " is a column, not a relation.")
                                .with("field", name));
    }

    /** The fields that a record shows unless others are asked for, in order, whether or not they are readable. */
    public List<String> defaults() {
        List<String> names = new ArrayList<>(table.columns().size() + 2);
        List<Column> declared = table.definition().columns();
        for (Column column : declared) {
            if (!column.keptByClock()
                    && column.kind() != ValueKind.VECTOR
                    && column.audience() != Column.Audience.SYSTEM) {
                names.add(column.name());
            }
        }
        for (Link link : table.links()) {
            if (link.owning() && !names.contains(link.name())) {
                names.add(link.name());
            }
        }
        for (Column column : declared) {
            if (column.keptByClock()) {
                names.add(column.name());
            }
        }
        return names;
    }

    public Condition readable(Column column) {
        if (caller.privileged() || column.primary()) {
            return Condition.of(exists(column));
        }
        if (column.audience() != Column.Audience.EVERYONE
                || !listed(table.definition().rules().fieldRules(), column)) {
            return Condition.FALSE;
        }
        return column.readRule() == null ? Condition.TRUE : access.rule(table, column.readRule());
    }

    public Condition readable(Link link) {
        return link instanceof Link.Reference reference
                ? readable(reference.join().from())
                : Condition.of(
                        caller.privileged() || listed(table.definition().rules().fieldRules(), link.name()));
    }

    /**
     * The rows of the link's target that the caller may see through it. From the inverse side, being related is a
     * field of those rows, and must be readable there.
     */
    public Condition reachable(Link link, Condition targetRows) {
        Table target = access.catalog().target(link);
        return link.owning()
                ? targetRows
                : Condition.and(
                        targetRows,
                        access.fields(target)
                                .readable(target.link(link.relation().name()).orElseThrow()));
    }

    /** Accounts are closed by default: a user writes only those columns that a {@code writeRule} opens. */
    public Condition writable(Column column) {
        if (caller.privileged()) {
            return Condition.of(exists(column));
        }
        if (column.audience() != Column.Audience.EVERYONE
                || !listed(table.definition().rules().fieldEditRules(), column)) {
            return Condition.FALSE;
        }
        return column.writeRule() == null
                ? Condition.of(!SystemTables.isAccounts(table))
                : access.rule(table, column.writeRule());
    }

    public Condition writable(Link link) {
        if (link instanceof Link.Reference reference) {
            return writable(reference.join().from());
        }
        boolean closed = link.owning() && SystemTables.isAccounts(table);
        return Condition.of(caller.privileged()
                || (!closed && listed(table.definition().rules().fieldEditRules(), link.name())));
    }

    /** For sorting and grouping, where a rule that depends on the row cannot be applied inside. */
    public void requireAlways(Condition readable, String use, String field) {
        if (!readable.isTrue()) {
            throw forbidden(use, field);
        }
    }

    /** @param use completes "You may not … the field" */
    public PlinthException forbidden(String use, String field) {
        return ErrorCode.FORBIDDEN
                .because("You may not " + use + " the field \"" + field + "\" of " + table.name() + ".")
                .with("field", field);
    }

    private boolean exists(Column column) {
        return column.audience() != Column.Audience.SYSTEM || caller.isService();
    }

    private boolean listed(@Nullable Map<String, List<String>> byRole, Column column) {
        return listed(byRole, column.name())
                || table.referenceOn(column)
                        .filter(link -> listed(byRole, link.name()))
                        .isPresent();
    }

    private boolean listed(@Nullable Map<String, List<String>> byRole, String field) {
        if (byRole == null) {
            return true;
        }
        Optional<String> role = caller instanceof Caller.Account account ? account.role() : Optional.empty();
        List<String> fields = role.map(byRole::get).orElseGet(() -> byRole.getOrDefault(OTHERS, List.of()));
        return fields.contains(field) || fields.contains(OTHERS);
    }
}
