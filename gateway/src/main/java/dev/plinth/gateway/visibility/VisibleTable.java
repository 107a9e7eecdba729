package dev.plinth.gateway.visibility;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * What one caller may know of one table. A field is listed unless no row at all could open it to them.
 *
 * @param served whether requests may name it; otherwise it is in another database, at the end of a relation
 * @param shown the relations whose ids a record may show
 * @param expandable the relations whose records may be read
 */
public record VisibleTable(
        Table table,
        boolean served,
        Set<Action> actions,
        List<Column> readable,
        List<Link> shown,
        List<Link> expandable,
        List<Column> writable,
        List<Link> linkable) {

    /** Empty when every action is closed. */
    static Optional<VisibleTable> of(Access access, Table table, boolean served) {
        Set<Action> actions = Arrays.stream(Action.values())
                .filter(action -> access.isOpen(table, action))
                .collect(Collectors.toUnmodifiableSet());
        if (actions.isEmpty()) {
            return Optional.empty();
        }
        FieldAccess fields = access.fields(table);
        boolean reads = actions.contains(Action.LIST) || actions.contains(Action.VIEW);
        boolean writes = actions.contains(Action.CREATE) || actions.contains(Action.UPDATE);
        List<Link> known = only(table.links(), link -> fields.link(link.name()).isPresent());
        List<Link> readableLinks = only(known, link -> reads && possible(fields.readable(link)));
        return Optional.of(new VisibleTable(
                table,
                served,
                actions,
                only(table.columns(), column -> (reads || column.primary()) && possible(fields.readable(column))),
                only(readableLinks, Link::owning),
                only(readableLinks, link -> leadsSomewhere(access, fields, link)),
                only(table.columns(), column -> writes && !column.keptByClock() && mayWrite(access, table, column)),
                only(known, link -> writes && mayLink(access, table, link))));
    }

    public String name() {
        return table.name();
    }

    /** The name in the letters that generated code can use. No two tables of a visible schema share one. */
    public String identifier() {
        return IdentifierEscaper.of(served ? table.name() : table.database() + '\0' + table.name());
    }

    public boolean allows(Action action) {
        return actions.contains(action);
    }

    private static boolean leadsSomewhere(Access access, FieldAccess fields, Link link) {
        return access.isOpen(access.catalog().target(link), Action.VIEW)
                && possible(fields.reachable(link, Condition.TRUE));
    }

    private static boolean mayLink(Access access, Table table, Link link) {
        FieldAccess fields = access.fields(table);
        return link instanceof Link.Reference reference
                ? mayWrite(access, table, reference.join().from())
                : possible(fields.writable(link)) && (link.owning() || leadsSomewhere(access, fields, link));
    }

    /** A rule that reads the request's body cannot be judged without one, so it counts as open. */
    static boolean mayWrite(Access access, Table table, Column column) {
        String rule = column.writeRule();
        FieldAccess fields = access.fields(table);
        return possible(fields.writable(column))
                || (rule != null && rule.contains("@request.body") && possible(fields.readable(column)));
    }

    static boolean possible(Condition condition) {
        return !condition.isFalse();
    }

    private static <T> List<T> only(List<T> items, Predicate<T> wanted) {
        return items.stream().filter(wanted).toList();
    }
}
