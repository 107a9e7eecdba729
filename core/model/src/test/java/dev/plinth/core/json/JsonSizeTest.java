package dev.plinth.core.json;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.AlphaChars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;

class JsonSizeTest {
    record Sample(String text, byte[] bytes, JsonNode tree) {}

    @Property(seed = "1105", tries = 200)
    void theEstimateIsExactForPlainLetters(
            @ForAll @AlphaChars String text, @ForAll byte[] bytes, @ForAll List<Integer> numbers) {
        Sample sample = new Sample(text, bytes, Json.tree(Map.of("text", text, "numbers", numbers)));
        assertThat(JsonSize.estimate(sample)).isEqualTo(Json.bytes(sample).length);
    }

    @Property(seed = "1105", tries = 200)
    void jsonIsGivenWholeOrNotAtAll(
            @ForAll @StringLength(max = 10_000) String text, @ForAll @IntRange(min = -2, max = 2) int spare) {
        Sample sample = new Sample(text, new byte[text.length()], null);
        byte[] json = Json.bytes(sample);
        assertThat(JsonSize.bytesWithin(json.length + spare, sample)).isEqualTo(spare < 0 ? null : json);
    }
}
