package dev.plinth.core.condition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Rules;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.value.RecordId;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class RecordIdTest {
    private static final List<String> PIECES =
            List.of(",", ",", ",", "a", " ", "7", ".", "[", "]", "\"", "\\", "%2C", "é", "[\"", "\"]", "\",\"");

    /** Each part is a text or a whole number. */
    @Provide
    Arbitrary<List<Object>> keys() {
        Arbitrary<String> texts = Arbitraries.of(PIECES).list().ofMaxSize(5).map(pieces -> String.join("", pieces));
        return Arbitraries.<Object>oneOf(texts, texts, Arbitraries.longs())
                .list()
                .ofMinSize(1)
                .ofMaxSize(4);
    }

    @Property(seed = "17")
    void aWrittenIdIsReadAsItsKey(@ForAll("keys") List<Object> key) {
        Table table = tableOf(key);

        assertThat(RecordKeys.parse(table, RecordId.write(table, texts(key)))).contains(key);
    }

    @Property(seed = "18")
    void anArrayOfPartsIsReadAsItsKey(@ForAll("keys") List<Object> key) {
        String text = RecordId.textOf(Json.tree(key)).orElseThrow();

        assertThat(RecordKeys.parse(tableOf(key), text)).contains(key);
    }

    @Property(seed = "19")
    void joinedPartsAreReadAsTheirKeyOrCheckedAgainstIt(@ForAll("keys") List<Object> key) {
        String text = String.join(",", texts(key));
        boolean onlyTheLastHasCommas =
                texts(key).subList(0, key.size() - 1).stream().noneMatch(part -> part.contains(","));
        try {
            RecordId id = RecordKeys.require(tableOf(key), text);
            assertThat(Stream.concat(Stream.of(id.key()), id.rivals().stream())).contains(key);
            if (onlyTheLastHasCommas && !text.startsWith("[\"")) {
                assertThat(id.key()).isEqualTo(key);
            }
        } catch (PlinthException refusal) {
            assertThat(refusal).hasMessageContaining("ambiguous");
            assertThat(onlyTheLastHasCommas).isFalse();
        }
    }

    @Test
    void aKeyThatLooksLikeAnArrayIsNeverMistakenForAnother() {
        Table table = tableOf(List.of(""));

        assertThat(RecordKeys.require(table, "[\"a\"]").key()).containsExactly("[\"a\"]");
        assertThat(RecordKeys.require(table, "[\".\"]").rivals()).containsExactly(List.of("[\".\"]"));
        assertThat(RecordKeys.parse(table, RecordId.write(table, List.of("[\".\"]"))))
                .contains(List.of("[\".\"]"));
    }

    @Test
    void theWaysToSplitAreBounded() {
        assertThatThrownBy(() -> RecordId.parse(tableOf(List.of("", "", "", "")), ",".repeat(200_000)))
                .hasMessageContaining("ambiguous");
    }

    private static List<String> texts(List<Object> key) {
        return key.stream().map(String::valueOf).toList();
    }

    private static Table tableOf(List<Object> key) {
        List<Column> columns = IntStream.range(0, key.size())
                .mapToObj(index -> new Column(
                        index,
                        "c" + index,
                        key.get(index) instanceof Long ? ColumnType.BIGINT : ColumnType.TEXT,
                        null,
                        true,
                        Column.Origin.GIVEN,
                        false,
                        false,
                        Column.Audience.EVERYONE,
                        false,
                        null,
                        ColumnOptions.NONE,
                        null,
                        null))
                .toList();
        TableDefinition definition = new TableDefinition(
                1,
                1,
                "default",
                "t",
                null,
                TableDefinition.Kind.OWN,
                columns,
                List.of(),
                List.of(),
                Rules.ADMINS_ONLY,
                List.of(),
                List.of(),
                false,
                null,
                null);
        return new Table(definition, columns, List.of(), List.of());
    }
}
