package dev.plinth.schema.edit;

import static dev.plinth.schema.TestCatalog.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.TestCatalog;
import dev.plinth.schema.files.FirstStart;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CatalogEditorTest {
    private final TestCatalog schema = new TestCatalog();

    @BeforeEach
    void createTables() {
        schema.commit(FirstStart.withSystemTables(schema));
        schema.create("{'name':'author','columns':[{'name':'name','type':'text'},{'name':'born','type':'datetime'}]}");
        schema.create("""
                {'name':'book','columns':[{'name':'title','type':'text'},{'name':'details','type':'json'}],
                 'relations':[{'propertyName':'author','type':'many-to-one','targetTable':'author'}]}""");
    }

    @Test
    void aNewTableGetsAKeyAndTimestamps() {
        assertThat(schema.table("author").columns())
                .extracting(Column::name)
                .containsExactly("id", "name", "born", "createdAt", "updatedAt");
        assertThat(schema.table("author").key()).extracting(Column::name).containsExactly("id");
    }

    @Test
    void aRenameIsCarriedIntoIndexesAndTheRulesOfOtherTables() {
        schema.change("author", "{'uniques':[['name']]}");
        schema.change("book", "{'listRule':'author.name != null && title != null'}");

        schema.changeColumn("author", "name", "{'name':'full name'}");

        assertThat(schema.document("author").get("uniques")).isEqualTo(json("[['full name']]"));
        assertThat(schema.document("book").get("listRule").asText())
                .isEqualTo("author.`full name` != null && title != null");
    }

    @Test
    void aColumnThatARuleNeedsCannotBeDropped() {
        schema.change("book", "{'listRule':'author.name != null'}");
        ObjectNode author = schema.document("author");
        author.withArrayProperty("columns")
                .removeIf(column -> column.get("name").asText().equals("name"));

        assertThatThrownBy(() -> schema.change("author", author))
                .hasMessageContainingAll("listRule of book would not work", "name");
    }

    @Test
    void aTableCannotBeDroppedWhileARelationPointsAtIt() {
        assertThatThrownBy(() -> schema.drop("author"))
                .hasMessage(
                        "The table author cannot be dropped while the relation book.author points at it. Remove that first.");

        schema.drop("book");
        schema.drop("author");
        assertThat(schema.catalog().definitions())
                .extracting(TableDefinition::name)
                .doesNotContain("author", "book");
    }

    @Test
    void tablesThatAreMadeTogetherMayReferToEachOther() {
        String table = "{'name':'%s','relations':[{'propertyName':'to','type':'many-to-one','targetTable':'%s'}]}";
        List<TableEdit> edits = Stream.of(table.formatted("a", "b"), table.formatted("b", "a"))
                .map(document -> TableEdit.create(Database.DEFAULT, schema.input(json(document))))
                .toList();

        schema.commit(TestCatalog.EDITOR.edit(schema.catalog(), edits, List.of(), _ -> {}));

        assertThat(schema.table("a").relations().getFirst().targetId())
                .isEqualTo(schema.table("b").id());
        assertThat(schema.table("b").relations().getFirst().targetId())
                .isEqualTo(schema.table("a").id());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'name':'AUTHOR'}                                  | CONFLICT       | names must differ by more than letter case
            {'name':'plinth_books'}                            | INVALID_SCHEMA | cannot be called
            {'columns':[{'name':'author','type':'text'}]}      | INVALID_SCHEMA | two fields called
            {'indexes':[['details']]}                          | INVALID_SCHEMA | its values have no order
            {'indexes':[['missing']]}                          | INVALID_SCHEMA | missing
            {'ttl':{'column':'title','after':'1d'}}            | INVALID_SCHEMA | holds no time
            {'listRule':'title ='}                             | INVALID_SCHEMA | listRule
            """)
    void refusesWhatWouldNotWork(String change, ErrorCode code, String reason) {
        assertThatThrownBy(() -> schema.change("book", change))
                .isInstanceOfSatisfying(
                        PlinthException.class,
                        refusal -> assertThat(refusal.code()).isEqualTo(code))
                .hasMessageContaining(reason);
    }
}
