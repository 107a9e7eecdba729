package dev.plinth.gateway.graphql;

import static org.assertj.core.api.Assertions.assertThat;

import graphql.schema.GraphQLSchema;
import graphql.schema.idl.SchemaParser;
import graphql.schema.idl.UnExecutableSchemaGenerator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class DocumentsTest {
    private static final GraphQLSchema SCHEMA = UnExecutableSchemaGenerator.makeUnExecutableSchema(
            new SchemaParser().parse("type Query { find(text: String): Int }"));

    @Property(seed = "5")
    void anEmojiIsReadWhereverItFalls(@ForAll @IntRange(max = 3) int shift) {
        String text = " ".repeat(shift) + "😀".repeat(10_000);

        assertThat(Documents.validated(SCHEMA, "{ find(text: \"" + text + "\") }")
                        .toString())
                .contains(text);
    }
}
