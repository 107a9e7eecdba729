package dev.plinth.core.schema;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The properties hold for every {@link ColumnType}, so a new type is covered once {@link #inputs} has a value of it. */
class ColumnTypeTest {
    private static final List<Column> COLUMNS = Arrays.stream(ColumnType.values())
            .map(type -> Column.plain(1, "c", type))
            .toList();

    @Provide
    Arbitrary<JsonNode> inputs() {
        Arbitrary<Long> longs = Arbitraries.longs();
        Arbitrary<Object> values = Arbitraries.oneOf(List.of(
                longs,
                Arbitraries.integers(),
                Arbitraries.of(true, false, "1", "false", " 12 ", "1e3", "1e999999999", ""),
                Combinators.combine(longs, Arbitraries.integers().between(-5, 25))
                        .as((digits, scale) -> new BigDecimal(BigInteger.valueOf(digits), scale)),
                Arbitraries.strings().all().ofMaxLength(8),
                Combinators.combine(longs, longs).as((high, low) -> new UUID(high, low).toString()),
                Arbitraries.longs()
                        .between(-700_000, 2_900_000)
                        .map(day -> LocalDate.ofEpochDay(day).toString()),
                longs.map(nanos -> Instant.EPOCH.plusNanos(nanos).toString()),
                Arbitraries.floats().list().ofMaxSize(3),
                Arbitraries.strings().alpha().list().ofMaxSize(3),
                Arbitraries.maps(Arbitraries.strings().alpha(), longs).ofMaxSize(2)));
        return values.map(Json::tree);
    }

    @Property(tries = 1, seed = "6", edgeCases = EdgeCasesMode.NONE)
    void thePropertiesMeetValuesOfEveryType(@ForAll @Size(1_000) List<@From("inputs") JsonNode> samples) {

        assertThat(COLUMNS)
                .allSatisfy(column -> assertThat(samples)
                        .as(column.type().apiName())
                        .anyMatch(input -> stored(column, input).isPresent()));
    }

    @Property(seed = "1")
    void whatIsWrittenOutIsTakenBackAsTheSameValue(@ForAll("inputs") JsonNode input) {
        for (Column column : COLUMNS) {
            stored(column, input).ifPresent(value -> {
                JsonNode written = Values.toJson(column, value);
                assertThat(Values.toJson(column, Values.toStore(column, "c", written)))
                        .as(column.type().apiName())
                        .isEqualTo(written);
                assertThat(Values.toCompare(column, "c", input)).isEqualTo(value);
            });
        }
    }

    @Property(seed = "2")
    void bigNumbersKeepEveryDigitAsText(@ForAll("inputs") JsonNode input) {
        for (Column column : COLUMNS) {
            stored(column, input).ifPresent(value -> {
                String plain = text(column, value, false);
                assertThat(text(column, value, true))
                        .isEqualTo(column.handler().isBigNumber() ? '"' + plain + '"' : plain);
            });
        }
    }

    /** A wrong "yes" here would let a change of type skip the look at the rows. */
    @Property(seed = "3")
    void aTypeThatClaimsToHoldEveryValueOfAnotherTakesThem(@ForAll("inputs") JsonNode input) {
        for (Column from : COLUMNS) {
            stored(from, input)
                    .map(value -> Values.toJson(from, value))
                    .ifPresent(written -> assertThat(COLUMNS)
                            .filteredOn(to -> to.handler().holdsEveryValue(from, to))
                            .allMatch(
                                    to -> stored(
                                                    to,
                                                    to.kind() == ValueKind.TEXT
                                                            ? TextNode.valueOf(written.asText())
                                                            : written)
                                            .isPresent(),
                                    "holds " + written + " of " + from.type()));
        }
    }

    @Property(seed = "4")
    void textIsOrderedAsItsUtf8Bytes(@ForAll("codePoints") String left, @ForAll("codePoints") String right) {
        assertThat(Integer.signum(Values.compare(ValueKind.TEXT, left, right)))
                .isEqualTo(Integer.signum(Arrays.compareUnsigned(left.getBytes(UTF_8), right.getBytes(UTF_8))));
    }

    @Provide
    Arbitrary<String> codePoints() {
        return Arbitraries.of("a", "B", "é", "\uFFFD", "😀").list().ofMaxSize(3).map(parts -> String.join("", parts));
    }

    @Property(seed = "5")
    void uuidsAreOrderedAsUnsignedNumbers(@ForAll long left, @ForAll long right) {
        assertThat(Integer.signum(Values.compare(ValueKind.UUID, new UUID(left, 0), new UUID(right, 0))))
                .isEqualTo(Integer.signum(Long.compareUnsigned(left, right)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            int      | " 42 "                                 | 42
            bigint   | "9007199254740993"                     | 9007199254740993
            float    | 2.0                                    | 2
            decimal  | 1.50                                   | 1.50
            decimal  | 1e3                                    | 1000
            boolean  | "0"                                    | false
            uuid     | "0190A000-0000-7000-8000-00000000000F" | "0190a000-0000-7000-8000-00000000000f"
            date     | "2024-12-31T23:30:00-05:00"            | "2024-12-31"
            datetime | "2024-12-31T23:30:00-05:00"            | "2025-01-01T04:30:00.000Z"
            datetime | "2024-01-01T00:00:00.1234567Z"         | "2024-01-01T00:00:00.123456Z"
            """)
    void inputIsCoerced(String type, String input, String written) {
        Column column = column(type, "{}");

        assertThat(text(column, stored(column, Json.read(input)).orElseThrow(), false))
                .isEqualTo(written);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            int          | {}                        | 2147483648  | from -2147483648 to 2147483647 (a bigint holds more)
            bigint       | {}                        | 1.5         | a whole number within 64 bits
            float        | {"min":0}                 | -0.5        | at least 0
            decimal      | {"precision":4,"scale":2} | 1.234       | a number with at most 2 digits after the point
            decimal      | {"precision":4,"scale":2} | 123         | a number with at most 2 digits before the point
            boolean      | {}                        | "yes"       | true or false
            varchar      | {"length":2}              | "abc"       | at most 2 characters long
            text         | {}                        | 7           | text
            text         | {"format":"email"}        | "nobody"    | an email address
            code         | {"pattern":"^a"}          | "ba"        | text that matches ^a
            enum         | {"choices":["a","b"]}     | "c"         | one of a, b
            array-select | {"choices":["a","b"]}     | ["c"]       | an array of a, b
            file         | {}                        | "1-1-1-1-1" | a UUID
            date         | {}                        | "2023-02-29" | a date such as 2024-12-31
            vector       | {"dimensions":2}          | [1]         | a vector of 2 dimensions, not 1
            vector       | {"dimensions":2}          | [0,0]       | a vector that is not all zeros, since the cosine metric needs a direction
            """)
    void aRefusalSaysWhatIsExpected(String type, String options, String input, String expected) {
        assertThatThrownBy(() -> Values.toStore(column(type, options), "c", Json.read(input)))
                .isInstanceOf(PlinthException.class)
                .hasMessage("\"c\" must be %s, but is %s.", expected, input);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            int          | {"min":1}                  | number | Int      | {"type":"integer","format":"int32","minimum":1}
            bigint       | {}                         | number | BigInt   | {"type":"integer","format":"int64"}
            text         | {"format":"url","max":9}   | url    | String   | {"type":"string","format":"uri","maxLength":9}
            enum         | {"choices":["a"]}          | select | String   | {"type":"string","enum":["a"]}
            array-select | {"choices":["a"]}          | select | String   | {"type":"array","items":{"type":"string","enum":["a"]}}
            file         | {}                         | file   | ID       | {"type":"string","format":"uuid"}
            timestamp    | {}                         | date   | DateTime | {"type":"string","format":"date-time"}
            json         | {}                         | json   | JSON     | {}
            """)
    void isDescribedToEachApi(String type, String options, String field, String scalar, String jsonSchema) {
        Column column = column(type, options);

        assertThat(column.handler().fieldType(column)).isEqualTo(field);
        assertThat(column.handler().graphQlType().scalar()).isEqualTo(scalar);
        assertThat(column.handler().jsonSchema(column)).hasToString(jsonSchema);
    }

    @Test
    void onlyRichTextLosesItsMarkupForSearch() {
        String html = "<p>a &lt; b</p>";

        assertThat(ColumnType.RICHTEXT.handler().searchableText(html)).isEqualTo(" a < b ");
        assertThat(ColumnType.CODE.handler().searchableText(html)).isEqualTo(html);
    }

    private static Column column(String type, String options) {
        return Column.plain(1, "c", ColumnType.named(type).orElseThrow())
                .withOptions(Json.read(options.getBytes(UTF_8), ColumnOptions.class));
    }

    /** Empty when the column refuses it. Any other exception fails the test. */
    private static Optional<Object> stored(Column column, JsonNode input) {
        try {
            return Optional.ofNullable(Values.toStore(column, "c", input));
        } catch (PlinthException refused) {
            return Optional.empty();
        }
    }

    private static String text(Column column, Object value, boolean bigNumbersAsText) {
        return new String(Json.render(out -> Values.write(column, value, bigNumbersAsText, out)), UTF_8);
    }
}
