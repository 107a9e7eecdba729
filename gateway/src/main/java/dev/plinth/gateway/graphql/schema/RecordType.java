package dev.plinth.gateway.graphql.schema;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.gateway.visibility.IdentifierEscaper;
import dev.plinth.gateway.visibility.VisibleTable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One table's fields under their GraphQL spellings. Where a relation is named as its column is, the relation wins.
 *
 * @param inputs the table's own name for each field of the input type
 */
public record RecordType(
        VisibleTable table, Map<String, Column> columns, Map<String, Link> links, Map<String, String> inputs) {

    static RecordType of(VisibleTable table) {
        Map<String, Column> columns = new LinkedHashMap<>();
        Map<String, Link> links = new LinkedHashMap<>();
        Map<String, String> inputs = new LinkedHashMap<>();
        table.readable().forEach(column -> columns.put(IdentifierEscaper.of(column.name()), column));
        table.expandable().forEach(link -> links.put(IdentifierEscaper.of(link.name()), link));
        columns.keySet().removeAll(links.keySet());
        Stream.concat(
                        table.writable().stream().map(Column::name),
                        table.linkable().stream().map(Link::name))
                .forEach(name -> inputs.put(IdentifierEscaper.of(name), name));
        return new RecordType(table, columns, links, inputs);
    }
}
