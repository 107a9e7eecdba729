package dev.plinth.gateway.graphql.schema;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.schema.Link;
import dev.plinth.gateway.visibility.VisibleSchema;
import graphql.Scalars;
import graphql.language.OperationDefinition.Operation;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.GraphQLSchema;
import graphql.schema.idl.SchemaPrinter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The GraphQL schema of one {@link VisibleSchema}, with what each of its fields stands for. Immutable, and slow to make. */
public final class GeneratedSchema {
    private final Map<Long, RecordType> types = new LinkedHashMap<>();
    private final Map<String, RootField> queries = new LinkedHashMap<>();
    private final Map<String, RootField> mutations = new LinkedHashMap<>();
    private final Map<String, RootField> subscriptions = new LinkedHashMap<>();
    private final GraphQLSchema schema;

    public GeneratedSchema(VisibleSchema visible) {
        visible.tables().forEach((id, table) -> types.put(id, RecordType.of(table)));
        types.values().stream().filter(type -> type.table().served()).forEach(this::addRootFields);
        addPlainListNames();
        schema = build(visible);
    }

    public GraphQLSchema schema() {
        return schema;
    }

    /** Empty for the fields that GraphQL itself brings, such as {@code __typename}. */
    public Optional<RootField> rootField(Operation operation, String name) {
        return Optional.ofNullable(rootFields(operation).get(name));
    }

    public RecordType target(Link link) {
        return requireNonNull(types.get(link.targetId()));
    }

    public int tableCount() {
        return types.size();
    }

    public String definitionLanguage() {
        return new SchemaPrinter(SchemaPrinter.Options.defaultOptions().includeDirectiveDefinitions(false))
                .print(schema);
    }

    private Map<String, RootField> rootFields(Operation operation) {
        return switch (operation) {
            case QUERY -> queries;
            case MUTATION -> mutations;
            case SUBSCRIPTION -> subscriptions;
        };
    }

    private void addRootFields(RecordType type) {
        for (RootField.Kind kind : RootField.Kind.values()) {
            if (type.table().allows(kind.action())
                    && (kind != RootField.Kind.SEARCH
                            || !ShardId.all(type.table().table()).isEmpty())) {
                rootFields(kind.operation()).put(GraphQlNames.rootField(kind, type.table()), new RootField(kind, type));
            }
        }
    }

    /** A table such as {@code saved_search} is also listed under its own name, while no table's field needs that. */
    private void addPlainListNames() {
        List.copyOf(queries.values()).stream()
                .filter(field -> field.kind() == RootField.Kind.LIST)
                .forEach(field -> queries.putIfAbsent(field.type().table().identifier(), field));
    }

    private GraphQLSchema build(VisibleSchema visible) {
        Map<Long, TableTypes> tables = new LinkedHashMap<>();
        types.forEach((id, type) -> tables.put(id, new TableTypes(visible, type)));
        GraphQLSchema.Builder builder = GraphQLSchema.newSchema();
        tables.values().forEach(table -> builder.additionalType(table.recordType()));
        if (!mutations.isEmpty()) {
            builder.mutation(GraphQlDefinitions.object("Mutation", null, fields(mutations, tables)));
        }
        if (!subscriptions.isEmpty()) {
            builder.subscription(GraphQlDefinitions.object("Subscription", null, fields(subscriptions, tables)));
        }
        List<GraphQLFieldDefinition> queryFields = queries.isEmpty()
                ? List.of(GraphQlDefinitions.field(
                        "_empty",
                        Scalars.GraphQLBoolean,
                        "Always null: no table is open to you. Send a token in the Authorization header."))
                : fields(queries, tables);
        return builder.query(GraphQlDefinitions.object("Query", null, queryFields))
                .build();
    }

    private static List<GraphQLFieldDefinition> fields(Map<String, RootField> roots, Map<Long, TableTypes> tables) {
        List<GraphQLFieldDefinition> fields = new ArrayList<>();
        roots.forEach((name, root) -> fields.add(
                requireNonNull(tables.get(root.type().table().table().id())).rootField(name, root.kind())));
        return fields;
    }
}
