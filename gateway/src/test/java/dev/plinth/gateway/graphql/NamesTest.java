package dev.plinth.gateway.graphql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.gateway.graphql.schema.GeneratedSchema;
import dev.plinth.gateway.graphql.schema.RootField;
import dev.plinth.gateway.visibility.IdentifierEscaper;
import graphql.language.OperationDefinition.Operation;
import graphql.schema.GraphQLSchema;
import graphql.schema.idl.SchemaParser;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NamesTest {
    @Provide
    Arbitrary<Set<String>> names() {
        return Arbitraries.of(
                        "a",
                        "_",
                        "9",
                        " ",
                        "é",
                        "😀",
                        "\"\"\"",
                        "\\",
                        "_by_id",
                        "_aggregate",
                        "_search",
                        "_Page",
                        "_Input",
                        "_filter",
                        "create_",
                        "Query",
                        "String",
                        "JSON",
                        "PageMeta",
                        "x0020",
                        "_x0020_",
                        "__typename",
                        "_empty",
                        "on",
                        "null")
                .list()
                .ofMinSize(1)
                .ofMaxSize(3)
                .map(parts -> String.join("", parts))
                .set()
                .ofMinSize(1)
                .ofMaxSize(20);
    }

    @Property(tries = 40, seed = "7")
    void noNamesBreakTheSchemaOrHideEachOther(@ForAll("names") Set<String> names) {
        Set<String> tables = new HashSet<>(names);
        names.stream()
                .limit(3)
                .forEach(name -> Stream.of("_", "_by_id", "_by_id_", "_aggregate", "_Page", "_Input")
                        .forEach(suffix -> tables.add(name + suffix)));

        GeneratedSchema generated = Catalogs.schemaOf(tables, names);

        Set<RootField> reachable = new HashSet<>();
        GraphQLSchema schema = generated.schema();
        schema.getQueryType()
                .getFields()
                .forEach(field -> reachable.add(
                        generated.rootField(Operation.QUERY, field.getName()).orElseThrow()));
        schema.getMutationType()
                .getFields()
                .forEach(field -> reachable.add(
                        generated.rootField(Operation.MUTATION, field.getName()).orElseThrow()));
        schema.getSubscriptionType()
                .getFields()
                .forEach(field -> reachable.add(generated
                        .rootField(Operation.SUBSCRIPTION, field.getName())
                        .orElseThrow()));
        // These tables have no index to search.
        assertThat(reachable)
                .hasSize(tables.size()
                        * EnumSet.complementOf(EnumSet.of(RootField.Kind.SEARCH))
                                .size());
        assertThat(reachable).allMatch(field -> field.type().columns().size() == names.size() + 2);
        assertThat(new SchemaParser()
                        .parse(new WholeCharacterReader(generated.definitionLanguage()))
                        .types())
                .containsKey("Query");
    }

    @ParameterizedTest
    @CsvSource({
        "posts, posts",
        "_id, _id",
        "pos_x1, pos_x1",
        "unit price, unit_x0020_price",
        "2024, _x0032_024",
        "__secret, _x005F__secret",
        "a_x0020_b, a_x005F_x0020_b",
        "😀, _x1F600_"
    })
    void spellsAsDocumented(String name, String spelling) {
        assertThat(IdentifierEscaper.of(name)).isEqualTo(spelling);
    }

    @Test
    void aTableThatLooksLikeAGeneratedFieldKeepsItsNameWhileThatIsFree() {
        GeneratedSchema schema = Catalogs.schemaOf(List.of("saved_search", "sales", "sales_aggregate"), List.of());

        assertThat(schema.rootField(Operation.QUERY, "saved_search"))
                .isPresent()
                .isEqualTo(schema.rootField(Operation.QUERY, "saved_search_"));
        assertThat(schema.rootField(Operation.QUERY, "sales_aggregate").map(RootField::kind))
                .contains(RootField.Kind.AGGREGATE);
        assertThat(schema.rootField(Operation.QUERY, "sales_aggregate_").map(RootField::kind))
                .contains(RootField.Kind.LIST);
    }
}
