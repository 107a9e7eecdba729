package dev.plinth.core.body;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.BodyValues.GivenId;
import dev.plinth.core.body.BodyValues.NameList;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.MaxItems;
import dev.plinth.core.json.Api.NullRefused;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.core.json.Api.PathSegment;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Api.StoredText;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Metric;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordBinderTest {
    record Place(@Range(min = -90, max = 90) double latitude) {}

    record Paged(@Range(min = 1, max = 100) @Default("30") int size) {}

    record Order(
            @JsonAlias("title") String name,
            @Nullable Metric metric,
            @Choices({"red", "blue"}) @Default("red") String colour,
            @JsonProperty("is_urgent") @Default("false") boolean urgent,
            @Range(min = 1) @NullRefused @Nullable Long weight,
            @MaxItems(2) @Nullable List<String> tags,
            @Nullable List<Place> stops,
            @Nullable Place home,
            @Nullable GivenId parent,
            @Nullable NameList fields,
            @Nullable JsonNode note,
            @JsonUnwrapped Paged paged) {}

    record Open(@Nullable String name, @OtherKeys ObjectNode others) {}

    @StoredText
    record Saved(
            @PathSegment String name,

            @Choices(
                    value = {"GET", "PUT"},
                    anyCase = true)
            @Default("GET")
            String method) {}

    record Span(int from, int to) {
        Span {
            if (from > to) {
                throw Form.mistake("from", "must not be after \"to\"");
            }
        }
    }

    @Test
    void keysThatAreLeftOutOrNullTakeTheirDefaults() {
        Order plain = new Order("a", null, "red", false, null, null, null, null, null, null, null, new Paged(30));

        assertThat(bind("{'name': 'a'}", Order.class)).isEqualTo(plain);
        assertThat(bind("{'title': 'a', 'colour': null, 'size': null, 'note': null}", Order.class))
                .isEqualTo(plain);
    }

    @Test
    void everyKindOfComponentIsRead() {
        Order order = bind("""
                {'name': '', 'metric': 'l2', 'colour': 'blue', 'is_urgent': true, 'weight': 9007199254740993, 'tags': ['x'],
                 'stops': [{'latitude': 1.5}], 'home': {'latitude': -90}, 'parent': ['a', 2], 'fields': ['id', 'name'],
                 'note': [1], 'size': 100}""", Order.class);

        assertThat(order)
                .isEqualTo(new Order(
                        "",
                        Metric.L2,
                        "blue",
                        true,
                        9_007_199_254_740_993L,
                        List.of("x"),
                        List.of(new Place(1.5)),
                        new Place(-90),
                        new GivenId(json("['a', 2]"), "[\"a\",\"2\"]"),
                        new NameList("id,name"),
                        json("[1]"),
                        new Paged(100)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'name': null}                 | name      | is required
            {'name': 1}                    | name      | must be text
            {'colour': 'green'}            | colour    | must be one of red, blue
            {'is_urgent': 'true'}          | is_urgent | must be true or false
            {'size': 101}                  | size      | must be a whole number from 1 to 100
            {'size': 1.0}                  | size      | must be a whole number from 1 to 100
            {'weight': 0}                  | weight    | must be a whole number from 1
            {'weight': null}               | weight    | is required
            {'tags': []}                   | tags      | must be an array of 1 to 2 items
            {'tags': ['a', 'b', 'c']}      | tags      | must be an array of 1 to 2 items
            {'tags': [null]}               | tags      | must be an array of strings
            {'stops': {}}                  | stops     | must be an array
            {'stops': [1]}                 | stops     | must be an array of objects
            {'home': []}                   | home      | must be an object
            {'home': {'latitude': 1e999}}  | latitude  | must be a number from -90.0 to 90.0
            {'parent': true}               | parent    | must be text
            {'fields': [1]}                | fields    | must be text
            """)
    void aMistakeNamesItsKey(String mistake, String key, String problem) {
        ObjectNode body = Json.object().put("name", "a").setAll((ObjectNode) json(mistake));

        PlinthException refusal =
                catchThrowableOfType(PlinthException.class, () -> RecordBinder.bind(new Form(body), Order.class));

        assertThat(refusal.code()).isEqualTo(ErrorCode.INVALID_VALUE);
        assertThat(refusal).hasMessage("\"" + key + "\" " + problem + ".");
        assertThat(refusal.details()).isEqualTo(Json.object().put("field", key));
    }

    @Test
    void anUnknownKeyIsRefusedAtAnyDepthEvenWhenItIsNull() {
        assertThatThrownBy(() -> bind("{'form': 1, 'to': 2}", Span.class))
                .hasMessage("\"form\" is not known here. The keys are from, to.");
        assertThatThrownBy(() -> bind("{'name': 'a', 'stops': [{'latitude': 0, 'x': null}]}", Order.class))
                .hasMessage("\"x\" is not known here. The keys are latitude.");
    }

    @Test
    void aBlankStoredTextIsLeftOutAndAChoiceMayBeInAnyCase() {
        assertThat(bind("{'name': 'a b', 'method': ' '}", Saved.class)).isEqualTo(new Saved("a b", "GET"));
        assertThat(bind("{'name': 'a', 'method': 'put'}", Saved.class)).isEqualTo(new Saved("a", "PUT"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ' '       | is required
            'a\\u0000' | must be text
            'a/b'     | no slash
            '..'      | not only dots
            """)
    void aNameThatCannotBeStoredOrStandInAPathIsRefused(String name, String problem) {
        assertThatThrownBy(() -> bind("{'name': " + name + "}", Saved.class)).hasMessageContainingAll("name", problem);
    }

    @Test
    void otherKeysGoToTheComponentThatAsksForThem() {
        assertThat(bind("{'name': 'a', 'age': null}", Open.class))
                .isEqualTo(new Open("a", Json.object().putNull("age")));
    }

    @Test
    void aRefusalByTheConstructorComesOutAsItIs() {
        assertThatThrownBy(() -> bind("{'from': 2, 'to': 1}", Span.class))
                .isInstanceOf(PlinthException.class)
                .hasMessage("\"from\" must not be after \"to\".");
    }

    @Property(seed = "1", tries = 500)
    void anyValueIsBoundOrRefusedByItsKey(@ForAll("keys") String key, @ForAll("values") JsonNode value) {
        ObjectNode body = Json.object().put("name", "a").set(key, value);
        try {
            assertThat(RecordBinder.bind(new Form(body), Order.class).paged().size())
                    .isBetween(1, 100);
        } catch (PlinthException refusal) {
            assertThat(refusal.status()).isEqualTo(400);
            assertThat(refusal.details().path("field").asText()).isIn(key, "latitude");
        }
    }

    @Provide
    Arbitrary<String> keys() {
        return Arbitraries.of(RecordBinder.keysOf(Order.class));
    }

    @Provide
    Arbitrary<JsonNode> values() {
        Arbitrary<JsonNode> scalars = Arbitraries.oneOf(
                Arbitraries.strings().ofMaxLength(4).map(Json::tree),
                Arbitraries.bigIntegers().map(Json::tree),
                Arbitraries.bigDecimals().map(Json::tree),
                Arbitraries.of("null", "true", "{}").map(Json::read));
        return Arbitraries.oneOf(
                scalars,
                scalars.list().ofMaxSize(3).map(Json::tree),
                scalars.map(value -> Json.object().<JsonNode>set("latitude", value)));
    }

    private static <T> T bind(String body, Class<T> type) {
        return RecordBinder.bind(new Form((ObjectNode) json(body)), type);
    }

    private static JsonNode json(String withSingleQuotes) {
        return Json.read(withSingleQuotes.replace('\'', '"'));
    }
}
