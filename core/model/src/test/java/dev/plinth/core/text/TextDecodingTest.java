package dev.plinth.core.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextDecodingTest {
    private static final String TEXT = "{\"name\": \"Café – 5 €\"}\n";

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void followsAByteOrderMarkAndDropsIt(String encoding) {
        assertThat(TextDecoding.decode(("\uFEFF" + TEXT).getBytes(Charset.forName(encoding))))
                .isEqualTo(TEXT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"})
    void tellsTheEncodingWithoutAMark(String encoding) {
        assertThat(TextDecoding.decode(TEXT.getBytes(Charset.forName(encoding))))
                .isEqualTo(TEXT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "windows-1252"})
    void findsTheOnlyAccentWhereverItLies(String encoding) {
        for (int before : new int[] {0, 4_094, 4_095, 4_096, 100_000}) {
            String text = "x".repeat(before) + "é";
            assertThat(TextDecoding.decode(text.getBytes(Charset.forName(encoding))))
                    .isEqualTo(text);
        }
    }
}
