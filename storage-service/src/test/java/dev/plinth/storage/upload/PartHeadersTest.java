package dev.plinth.storage.upload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class PartHeadersTest {
    private static final String DISPOSITION = "Content-Disposition: form-data; name=\"file\"; ";

    @Test
    void namesOfHeadersAndParametersIgnoreCaseAndValuesNeedNoQuotes() {
        assertThat(PartHeaders.parse(
                        "content-TYPE: text/plain\r\nCONTENT-DISPOSITION: form-data; NAME=file ; FileName=a.txt"))
                .isEqualTo(new PartHeaders("file", "a.txt", "text/plain"));
        assertThat(PartHeaders.parse("X-Other: 1")).isEqualTo(new PartHeaders("", null, null));
    }

    @Test
    void aMalformedExtendedNameGivesWayToThePlainOne() {
        assertThat(PartHeaders.parse(DISPOSITION + "filename=\"plain\"; filename*=UTF-8''%zz")
                        .filename())
                .isEqualTo("plain");
    }

    @Property(tries = 300, seed = "1105")
    void aNameComesBackAsABrowserSentIt(
            @ForAll @Chars({'a', 'é', ' ', '"', ';', '=', '\\', '\r', '\n'}) @StringLength(max = 12) String name) {
        String escaped = name.replace("\"", "%22").replace("\r", "%0D").replace("\n", "%0A");

        assertThat(PartHeaders.parse(DISPOSITION + "filename=\"" + escaped + "\""))
                .isEqualTo(new PartHeaders("file", name, null));
    }

    @Property(tries = 300, seed = "1105")
    void anExtendedNameComesBackAndWins(@ForAll @StringLength(max = 12) String name) {
        String encoded = URLEncoder.encode(name, UTF_8).replace("+", "%20");

        assertThat(PartHeaders.parse(DISPOSITION + "filename=\"plain\"; filename*=utf-8'en'" + encoded)
                        .filename())
                .isEqualTo(name);
    }
}
