package dev.plinth.core.schema;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.value.Values;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IsoTimeTest {
    @Property(seed = "41")
    void itReadsWhatJavaWrites(
            @ForAll @LongRange(min = -62_000_000_000L, max = 253_000_000_000L) long second,
            @ForAll @IntRange(max = 999_999_999) int nano,
            @ForAll @IntRange(min = -720, max = 840) int offsetMinutes) {
        OffsetDateTime time =
                Instant.ofEpochSecond(second, nano).atOffset(ZoneOffset.ofTotalSeconds(60 * offsetMinutes));

        assertThat(IsoTime.read(TextNode.valueOf(time.toString()))).contains(time);
        assertThat(IsoTime.read(
                        TextNode.valueOf(time.toLocalDateTime().toString().replace('T', ' '))))
                .contains(time.withOffsetSameLocal(ZoneOffset.UTC));
    }

    @Property(seed = "42")
    void aTimeIsWrittenWithMillisecondsAndAnyMicroseconds(
            @ForAll @LongRange(min = -62_000_000_000L, max = 253_000_000_000L) long second,
            @ForAll @IntRange(max = 999) int millis,
            @ForAll @IntRange(max = 999) int micros) {
        Instant time = Instant.ofEpochSecond(second, 1_000L * (1_000 * millis + micros));
        DateTimeFormatter expected = new DateTimeFormatterBuilder()
                .appendInstant(micros == 0 ? 3 : 6)
                .toFormatter(Locale.ROOT);

        assertThat(Values.toJson(Column.plain(1, "at", ColumnType.DATETIME), time)
                        .asText())
                .isEqualTo(expected.format(time));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "2024",
                "0000-01-01",
                "2023-02-29",
                "2024-01-01x",
                "2024-01-01T",
                "2024-01-01T24:00",
                "2024-01-01T10:00:00.",
                "2024-01-01T10:00ZZ",
                "2024-01-01T10:00+25:00",
                "2024-01-01T10:00:00.1234567890Z",
                "٢٠٢٤-01-01"
            })
    void itRefusesWhatIsNoTime(String text) {
        assertThat(IsoTime.read(TextNode.valueOf(text))).isEmpty();
    }
}
