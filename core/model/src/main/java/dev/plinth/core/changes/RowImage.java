package dev.plinth.core.changes;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Table;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The old or the new row of a change. Its event answers for its own many-to-many relations, and the database for the rest. */
public record RowImage(Change change, boolean before, Relations relations) implements RowMatcher.Subject {
    /** Answers for what lies beyond a changed row, which its event does not hold. */
    @FunctionalInterface
    public interface Relations {
        /** For conditions that are {@link #answeredByEvent}. */
        Relations NEVER_ASKED = (_, _, _) -> {
            throw new IllegalStateException("This condition needs the database");
        };

        /** Whether the value leads, across the join, to a row that meets the condition. */
        boolean exist(RowImage side, Object value, Condition.Exists exists);
    }

    /** One row of a junction. */
    private record Member(RowImage owner, Link.Through link, Object key) implements RowMatcher.Subject {
        @Override
        public @Nullable Object value(Column column) {
            return column.equals(link.far().from())
                    ? key
                    : owner.value(link.near().from());
        }

        @Override
        public boolean hasRelated(Join join, Condition condition) {
            return owner.relations().exist(owner, key, new Condition.Exists(join, condition));
        }
    }

    static boolean answeredByEvent(Table table, Condition condition) {
        return !condition.anyPart(part -> part instanceof Condition.Exists exists
                && !(owned(table, Link.Through::near, exists.join()).isPresent()
                        && RowMatcher.staysInRow(exists.condition())));
    }

    @Override
    public @Nullable Object value(Column column) {
        return before ? change.previousValue(column) : change.value(column);
    }

    @Override
    public boolean hasRelated(Join join, Condition condition) {
        Optional<Link.Through> link = owned(change.table(), Link.Through::near, join);
        if (link.isPresent()) {
            return change.members(link.get(), before).stream()
                    .anyMatch(key -> RowMatcher.matches(condition, new Member(this, link.get(), key)));
        }
        Object value = value(join.from());
        return value != null && relations.exist(this, value, new Condition.Exists(join, condition));
    }

    /** The values that {@link Relations} may be asked about for this join. */
    public Stream<Object> valuesAcross(Join join) {
        return owned(change.table(), Link.Through::far, join)
                .map(link -> change.members(link, before).stream())
                .orElseGet(() -> Stream.ofNullable(value(join.from())));
    }

    private static Optional<Link.Through> owned(Table table, Function<Link.Through, Join> hop, Join join) {
        return table.links().stream()
                .flatMap(link -> link instanceof Link.Through through
                                && through.owning()
                                && hop.apply(through).equals(join)
                        ? Stream.of(through)
                        : Stream.empty())
                .findFirst();
    }
}
