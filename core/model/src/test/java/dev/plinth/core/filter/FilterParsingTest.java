package dev.plinth.core.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Relation;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.Rules;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** No text makes the parsers or the binder fail in any way but a refusal. */
class FilterParsingTest {
    private static final Column KEY = new Column(
            2,
            "id",
            ColumnType.INT,
            null,
            true,
            Column.Origin.GENERATED,
            false,
            false,
            Column.Audience.EVERYONE,
            false,
            null,
            ColumnOptions.NONE,
            null,
            null);
    private static final Catalog CATALOG = new Catalog(
            1,
            99,
            List.of(),
            List.of(new TableDefinition(
                    1,
                    1,
                    Database.DEFAULT,
                    "t",
                    null,
                    TableDefinition.Kind.OWN,
                    List.of(
                            KEY,
                            Column.plain(3, "a", ColumnType.TEXT),
                            Column.plain(4, "j", ColumnType.JSON),
                            Column.plain(5, "d", ColumnType.DATETIME),
                            Column.plain(6, "c", ColumnType.ARRAY_SELECT)),
                    List.of(new Relation(
                            7,
                            "p",
                            null,
                            1,
                            new Relation.Inverse("k", null),
                            new Relation.ForeignKey("pId", false, true, OnDelete.SET_NULL))),
                    List.of(),
                    Rules.ADMINS_ONLY,
                    List.of(),
                    List.of(),
                    false,
                    null,
                    null)));

    @Property(seed = "11", tries = 5_000)
    void anyTextIsBoundOrRefused(@ForAll("soup") String text) {
        assertThat(statusOf(text)).isIn(200, 400);
    }

    @Property(seed = "12", tries = 5_000)
    void anyJsonIsBoundOrRefused(@ForAll("documents") String json) {
        assertThat(statusOf(json)).isIn(200, 400);
    }

    @Property(seed = "13", tries = 500)
    void anyNameAndTextSurviveBothSpellings(@ForAll("awkward") String name, @ForAll("awkward") String value) {
        Filter expected = Filter.where(name, Operator.EQUAL, value);
        String spelled = PathSyntax.spell(List.of(name));
        String quoted = "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'";
        assertThat(Filters.parse(spelled + " = " + quoted, Limits.DEFAULT)).isEqualTo(expected);
        assertThat(Filters.parse(Json.object().put(spelled, value), Limits.DEFAULT))
                .isEqualTo(expected);
        assertThat(Json.read(Json.bytes(expected), Filter.class)).isEqualTo(expected);
    }

    @ParameterizedTest
    @MethodSource("oversized")
    void aFilterPastALimitIsRefusedByTheLimitsName(String filter, String setting) {
        assertThatThrownBy(() -> Filters.parse(filter, Limits.DEFAULT))
                .isInstanceOf(PlinthException.class)
                .hasMessageContaining(setting);
    }

    @Test
    void aListOfNamesLongerThanAUrlIsRefused() {
        assertThat(PathSyntax.list("a,".repeat(100_000))).hasSize(100_000);
        assertThatThrownBy(() -> PathSyntax.list("a,".repeat(200_000))).hasMessageContaining("at most");
        assertThatThrownBy(() -> PathSyntax.path("a.".repeat(200_000))).hasMessageContaining("at most");
    }

    static Stream<Arguments> oversized() {
        return Stream.of(
                Arguments.of("a = 1" + " OR a = 1".repeat(500), "MAX_FILTER_TERMS"),
                Arguments.of("(".repeat(100_000), "MAX_FILTER_DEPTH"),
                Arguments.of("not ".repeat(100_000), "MAX_FILTER_DEPTH"),
                Arguments.of("j" + ".j".repeat(100_000) + " = 1", "MAX_FILTER_DEPTH"),
                Arguments.of("{\"_not\":".repeat(40) + "{}" + "}".repeat(40), "MAX_FILTER_DEPTH"),
                Arguments.of("j.".repeat(100_000), "MAX_FILTER_DEPTH"),
                Arguments.of("@request.auth" + ".j".repeat(100_000) + " = 1", "MAX_FILTER_DEPTH"),
                Arguments.of("{\"a\":{\"_in\":\"1" + ",1".repeat(10_000) + "\"}}", "MAX_IN_VALUES"),
                Arguments.of("a IN (1" + ",1".repeat(10_000) + ")", "MAX_IN_VALUES"),
                Arguments.of("{\"a\":{\"_in\":[1" + ",1".repeat(10_000) + "]}}", "MAX_IN_VALUES"));
    }

    @Provide
    Arbitrary<String> soup() {
        Arbitrary<String> fields = Arbitraries.of(
                "id", "a", "j", "j.x.0", "d", "c", "p", "p.a", "k.id", "k", "`a`", "@now", "@request.auth.id");
        Arbitrary<String> operators = Arbitraries.of("=", "!=", ">", "<=", "~", "!~", " in ", " not in ");
        Arbitrary<String> values = Arbitraries.of(
                "1", "-1.5", "1e999", "null", "true", "'x'", "'\0'", "'2024-01-01'", "(1,'x',null)", "()", "@now", "a");
        Arbitrary<String> noise =
                Arbitraries.of("(", ")", " and ", "||", " not ", "'", "`", "\\", ".", ",", "@", "\ud800", " ", "{");
        return Arbitraries.oneOf(
                        Combinators.combine(fields, operators, values)
                                .as((field, operator, value) -> field + operator + value),
                        noise)
                .list()
                .ofMaxSize(5)
                .map(parts -> String.join("", parts));
    }

    @Provide
    Arbitrary<String> documents() {
        Arbitrary<String> keys = Arbitraries.of(
                "id",
                "a",
                "j",
                "d",
                "c",
                "p",
                "k",
                "",
                "`",
                "a.b",
                "_eq",
                "_neq",
                "_gt",
                "_in",
                "_between",
                "_contains",
                "_is_null",
                "_and",
                "_or",
                "_not",
                "_some",
                "_every",
                "$exists",
                "_nope");
        Arbitrary<String> leaves = Arbitraries.of(
                "1", "1e9999", "null", "true", "\"x\"", "\"\\u0000\"", "[]", "[1,2]", "[null,{}]", "{}", "[{\"a\":1}]");
        return Arbitraries.recursive(
                () -> leaves,
                inner -> Combinators.combine(keys, inner).as((key, value) -> "{\"" + key + "\":" + value + "}"),
                1,
                4);
    }

    @Provide
    Arbitrary<String> awkward() {
        return Arbitraries.strings()
                .withChars("aZ9é я.,()`'\"\\@{%-")
                .ofMinLength(1)
                .ofMaxLength(6)
                .filter(text -> text.equals(text.strip()));
    }

    private static int statusOf(String filter) {
        try {
            Access access = new Access(CATALOG, new Caller.Service(), Limits.DEFAULT, Instant.EPOCH);
            access.filter(CATALOG.table(1), Filters.parse(filter, Limits.DEFAULT));
            return 200;
        } catch (PlinthException refusal) {
            return refusal.code().status();
        }
    }
}
