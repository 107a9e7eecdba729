package dev.plinth.store.view;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.schema.ValueKind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A view's SQL, and all that it may read. Each table it names stands for only the rows and fields that one caller may
 * list; no other table exists for it.
 */
public record SqlView(ViewText text, List<Source> sources) {
    /** What a view's result is called in a {@code Select}. */
    public static final TableName RESULT = new TableName("@view", "result");

    /** The key of the result: each row's place in the view's own order. */
    public static final Column POSITION = new Column(
            -1,
            "@position",
            ColumnType.BIGINT,
            null,
            true,
            Column.Origin.GIVEN,
            false,
            false,
            Column.Audience.SYSTEM,
            false,
            null,
            ColumnOptions.NONE,
            null,
            null);

    private static final String ACCOUNTS = "_users";

    public record Source(String name, Table table, Condition rows, List<Field> fields) {}

    /**
     * A column as the view sees it: null in the rows where it is not readable.
     *
     * @param asText for an account's id, which compares with a text column as its text
     */
    public record Field(String name, Column column, Condition readable, boolean asText) {}

    public static SqlView of(Access access, String database, String sql) {
        return of(access, database, ViewText.of(sql));
    }

    public static SqlView of(Access access, String database, ViewText text) {
        Set<String> mentioned = text.tokens().stream()
                .filter(ViewText.Token::isName)
                .map(token -> ViewText.fold(token.text()))
                .collect(Collectors.toSet());
        Catalog catalog = access.catalog();
        List<Source> sources = new ArrayList<>();
        Stream.concat(tableNames(catalog, database), Stream.of(ACCOUNTS))
                .filter(name -> mentioned.remove(ViewText.fold(name)))
                .forEach(name -> catalog.find(database, name)
                        .or(() -> catalog.find(database, SystemTables.USERS))
                        .ifPresent(table -> sources.add(source(access, name, table))));
        return new SqlView(text, sources);
    }

    /** A result column is spelled as its alias was written, or else as the table spells it. */
    public String spelling(String folded) {
        List<ViewText.Token> tokens = text.significant();
        Stream<String> aliases = IntStream.range(1, tokens.size())
                .filter(index -> tokens.get(index - 1).is("as"))
                .mapToObj(index -> tokens.get(index).text());
        Stream<String> fields =
                sources.stream().flatMap(source -> source.fields().stream()).map(Field::name);
        Stream<String> others =
                tokens.stream().map(ViewText.Token::text).filter(word -> !word.equals(word.toUpperCase(Locale.ROOT)));
        return Stream.of(aliases, fields, others)
                .flatMap(names -> names)
                .filter(name -> ViewText.fold(name).equals(folded))
                .findFirst()
                .orElse(folded);
    }

    private static Stream<String> tableNames(Catalog catalog, String database) {
        return catalog.definitions().stream()
                .filter(definition ->
                        definition.database().equals(database) || definition.kind() == TableDefinition.Kind.SYSTEM)
                .flatMap(definition -> Stream.concat(
                        Stream.of(definition.name()),
                        definition.relations().stream()
                                .flatMap(relation -> relation.storage() instanceof Relation.Junction junction
                                        ? Stream.of(junction.table())
                                        : Stream.empty())));
    }

    private static Source source(Access access, String name, Table table) {
        FieldAccess fields = access.fields(table);
        Map<String, Field> exposed = new LinkedHashMap<>();
        for (Column column : table.columns()) {
            if (column.audience() == Column.Audience.SYSTEM || column.kind() == ValueKind.VECTOR) {
                continue;
            }
            Optional<Link.Reference> reference = table.referenceOn(column);
            boolean accountId = reference
                    .map(link -> SystemTables.isAccounts(access.catalog().target(link)))
                    .orElse(column.primary() && SystemTables.isAccounts(table));
            Condition readable = column.encrypted() ? Condition.FALSE : fields.readable(column);
            Stream.concat(Stream.of(column.name()), reference.map(Link::name).stream())
                    .forEach(spelling -> exposed.putIfAbsent(
                            ViewText.fold(spelling), new Field(spelling, column, readable, accountId)));
        }
        return new Source(name, table, rows(access, table), List.copyOf(exposed.values()));
    }

    /** A junction has no rules: its rows are a field of the records that own the relation. */
    private static Condition rows(Access access, Table table) {
        if (table.definition().kind() != TableDefinition.Kind.JUNCTION
                || access.caller().privileged()) {
            return access.rows(table, Action.LIST);
        }
        Link toOwner = table.links().getFirst();
        Table owner = access.catalog().target(toOwner);
        Condition readable = access.fields(owner)
                .readable(owner.link(toOwner.relation().name()).orElseThrow());
        return Condition.exists(toOwner, Condition.and(access.rows(owner, Action.LIST), readable));
    }
}
