package dev.plinth.query.write;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.Values;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The keys in the many-to-many relations that some rows own, read with one query for each relation. */
final class Memberships {
    private final List<OfRelation> relations = new ArrayList<>();

    private record OfRelation(Link.Through link, Map<Object, List<Object[]>> byOwner) {}

    Memberships(Reader reader, Limits limits, Table table, List<Row> rows) {
        for (Link link : table.links()) {
            if (link instanceof Link.Through through && through.owning()) {
                relations.add(new OfRelation(through, load(reader, limits, through, rows)));
            }
        }
    }

    /** Adds to an open JSON object a field for each relation, named by its id. */
    void write(Row row, JsonGenerator out) throws IOException {
        for (OfRelation relation : relations) {
            out.writeFieldId(relation.link().relation().id());
            out.writeStartArray();
            for (Object[] pair : relation.byOwner().getOrDefault(row.key().getFirst(), List.of())) {
                Values.write(relation.link().far().from(), pair[1], false, out);
            }
            out.writeEndArray();
        }
    }

    private static Map<Object, List<Object[]>> load(Reader reader, Limits limits, Link.Through link, List<Row> rows) {
        List<Column> columns = List.of(link.near().to(), link.far().from());
        Table junction = new Table(
                TableDefinition.derived(
                        link.relation().id(), 0, link.near().target(), TableDefinition.Kind.JUNCTION, columns),
                columns,
                List.of(),
                List.of());
        Condition owned = Condition.in(
                link.near().to(), rows.stream().map(row -> row.key().getFirst()).collect(Collectors.toSet()));
        List<Object[]> pairs = reader.select(Select.columns(junction, columns, owned, limits.rowsPerWrite() + 1)
                        .byKey())
                .await();
        RowStore.requireWithinLimit(limits, pairs.size());
        return pairs.stream().collect(Collectors.groupingBy(pair -> pair[0]));
    }
}
