package dev.plinth.query.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.testkit.TestTable;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordInputReaderTest {
    private static final Access ACCESS = new TestTable("posts")
            .column("title", ColumnType.TEXT)
            .column("views", ColumnType.INT)
            .withParent()
            .accessAs(Caller.namelessAdmin());

    /** A rule on {@code parent} must not be passed by writing {@code parentId}, or by any other form of the id. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'parent': 7}",
                "{'parentId': 7}",
                "{'parent': '7'}",
                "{'parent': {'id': 7}}",
                "{'parent': 7, 'parentId': 7}"
            })
    void rulesSeeEveryFormOfALinkAlike(String record) {
        assertThat(read(record).asBody()).hasToString("{\"parentId\":7,\"parent\":7}");
    }

    @Test
    void anEmptyGeneratedKeyIsLeftToBeGenerated() {
        assertThat(read("{'id': '', 'title': 'a'}").columns())
                .extracting(Column::name)
                .containsExactly("title");
    }

    @Test
    void idsAreLinkedOnceAndRecordsAreWritten() {
        RecordInput.Members children = read("{'children': [1, {'id': 1}, 2, {'title': 'new'}]}")
                .members()
                .getFirst();

        assertThat(children.keys()).containsExactly(List.of(1L), List.of(2L));
        assertThat(children.records()).map(nested -> nested.record().toString()).containsExactly("{\"title\":\"new\"}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'titel': 'a'}               | titel
            {'views': 'many'}            | "views"
            {'views': 3000000000}        | "views"
            {'title+': 1}                | "title" is not a number that can be added to
            {'parentId+': 1}             | "parentId" is not a number that can be added to
            {'parent': 1, 'parentId': 2} | are one field, but are given different values
            {'children': 1}              | "children" takes an array of ids or records
            """)
    void aMistakeIsRefusedByName(String record, String reason) {
        assertThatThrownBy(() -> read(record))
                .isInstanceOf(PlinthException.class)
                .hasMessageContaining(reason);
    }

    private static RecordInput read(String record) {
        return new RecordInputReader(ACCESS, TestTable.in(ACCESS), false)
                .read((ObjectNode) Json.read(record.replace('\'', '"')));
    }
}
