package dev.plinth.launcher.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.testkit.Scratch;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

class DotEnvTest {
    static final List<Arguments> LINES = List.of(
            Arguments.of("A=b", "b"),
            Arguments.of("  export A = b c\u00a0 ", "b c"),
            Arguments.of("A=b # a comment", "b"),
            Arguments.of("A=pass#word", "pass#word"),
            Arguments.of("A= # nothing", ""),
            Arguments.of("A=postgres://u:p$1@h/d?x=y", "postgres://u:p$1@h/d?x=y"),
            Arguments.of("A=C:\\new\\data", "C:\\new\\data"),
            Arguments.of("A=it's", "it's"),
            Arguments.of("A=' b # \\n ' # a comment", " b # \\n "),
            Arguments.of("A=\"say \\\"hi\\\"\\n\\\\\"", "say \"hi\"\n\\"),
            Arguments.of("A=\"two\nlines\"", "two\nlines"),
            Arguments.of("A=first\nA=last", "last"));

    @ParameterizedTest
    @FieldSource("LINES")
    void readsAValueAsItWasMeant(String line, String value) {
        assertThat(DotEnv.parse(("# Settings\n\n" + line + "\nZ=z").getBytes(UTF_8)))
                .isEqualTo(Map.of("A", value, "Z", "z"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsEveryEditorsEncodingAndLineEnds(String encoding) {
        for (String mark : List.of("", "\uFEFF")) {
            for (String end : List.of("\n", "\r\n", "\r")) {
                byte[] file = (mark + "A=é" + end + "B=\"b\"" + end).getBytes(Charset.forName(encoding));

                assertThat(DotEnv.parse(file)).isEqualTo(Map.of("A", "é", "B", "b"));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"secret", "A: secret", "=secret", "A=\"secret", "A='secret' more", "A=“secret”"})
    void namesTheLineOfAMistakeWithoutQuotingIt(String line) {
        assertThatThrownBy(() -> DotEnv.parse(("Z=z\n\n" + line).getBytes(UTF_8)))
                .isInstanceOf(StartupException.class)
                .hasMessageStartingWith(".env, line 3: ")
                .hasMessageNotContaining("secret");
    }

    @Test
    void refusesToGuessACodePage() {
        assertThatThrownBy(() -> DotEnv.parse("A=café".getBytes(StandardCharsets.ISO_8859_1)))
                .hasMessageContaining("Save it as UTF-8");
    }

    @Test
    void anAbsentFileOrAFolderHoldsNothing() {
        assertThat(DotEnv.read(Scratch.folder().resolve(".env"))).isEmpty();
        assertThat(DotEnv.read(Scratch.folder())).isEmpty();
    }

    @Property(seed = "1105", tries = 300)
    void anyTextSurvivesDoubleQuotes(@ForAll("texts") String value) {
        String file = "A=\"" + value.replace("\\", "\\\\").replace("\"", "\\\"") + "\"";

        assertThat(DotEnv.parse(file.getBytes(UTF_8))).isEqualTo(Map.of("A", value));
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.strings().withChars("an\\\"'#=$ \t\né").ofMaxLength(12);
    }
}
