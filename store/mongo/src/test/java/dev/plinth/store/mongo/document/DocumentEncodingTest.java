package dev.plinth.store.mongo.document;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.condition.Comparison;
import dev.plinth.core.json.Json;
import java.math.BigDecimal;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.bson.Document;
import org.junit.jupiter.api.Test;

/** How names, JSON and decimals are written in documents. The suite in {@code store/all} runs on real servers. */
class DocumentEncodingTest {
    private static final BigDecimal TOO_LONG = new BigDecimal("1." + "0".repeat(Decimals.DIGITS) + "5");

    @Property(tries = 300, seed = "1105")
    void aNameIsNeverAnOperatorOrAPathAndComesBack(
            @ForAll @Chars({'a', '$', '.', '%', '2', '4', '5', 'E'}) @StringLength(max = 8) String name) {
        String escaped = MongoNames.escape(name);

        assertThat(escaped).isNotEmpty().doesNotContain("$", ".");
        assertThat(MongoNames.unescape(escaped)).isEqualTo(name);
    }

    @Test
    void jsonComesBackWithEveryKeyAndDigit() {
        JsonNode given = Json.read("""
                {"$where": {"a.b": [1, 9223372036854775808, 0.10, %s, null, true]}, "%%number": "text", "": {}}""".formatted(TOO_LONG));

        assertThat(JsonValues.decode(JsonValues.encode(given))).isEqualTo(given);
    }

    @Test
    void equalObjectsAreEqualDocumentsWhateverTheOrderOfTheirKeys() {
        Document document = (Document) JsonValues.encode(Json.read("{\"aa\": 1, \"c\": 2, \"b\": 3}"));

        assertThat(document.keySet()).containsExactly("b", "c", "aa");
    }

    @Test
    void aDecimalIsNeverRoundedButABoundIsRoundedAwayFromItsMatches() {
        assertThat(Decimals.exactly(TOO_LONG)).isEmpty();

        assertThat(Decimals.bound(TOO_LONG, Comparison.GREATER).bigDecimalValue())
                .isEqualByComparingTo(BigDecimal.ONE);
        assertThat(Decimals.bound(TOO_LONG, Comparison.GREATER_OR_EQUAL).bigDecimalValue())
                .isGreaterThan(TOO_LONG);
    }
}
