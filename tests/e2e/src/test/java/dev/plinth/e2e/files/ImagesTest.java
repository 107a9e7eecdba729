package dev.plinth.e2e.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.TestPicture;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a URL asks for a transform. {@code ImageRendererTest} has the formats and their limits. */
class ImagesTest {
    private static final Client ADMIN = TestServer.shared().admin();
    private static final String PNG = upload(TestPicture.picture("png"));

    @ParameterizedTest
    @CsvSource({
        "width=20, 20x10 RGBY",
        "height=80, 160x80 RGBY",
        "width=20&height=20, 20x20 RGBY",
        "width=20&height=20&fit=fill, 20x20 RGBY",
        "width=20&height=20&fit=inside, 20x10 RGBY",
        "width=20&height=20&fit=outside, 40x20 RGBY",
        "rotate=90, 40x80 BRYG",
        "rotate=180&format=jpg&quality=95, 80x40 YBGR",
        "rotate=-90&width=8, 8x16 GYRB"
    })
    void anImageIsResizedAndRotated(String query, String expected) throws IOException {
        assertThat(describe(ADMIN.get(PNG + "?" + query))).isEqualTo(expected);
    }

    @Test
    void webpIsWrittenAndRead() throws IOException {
        Response webp = ADMIN.get(PNG + "?format=webp&width=40").expect(200);

        assertThat(webp.header("content-type")).hasValue("image/webp");
        assertThat(webp.header("content-disposition").orElseThrow()).contains("picture.webp");
        assertThat(describe(ADMIN.get(upload(webp.bytes()) + "?format=png"))).isEqualTo("40x20 RGBY");
        assertThat(TestServer.shared().dataDirectory().resolve("webp").toFile().list())
                .containsExactlyInAnyOrder("cwebp", "dwebp");
        ADMIN.get(upload(Arrays.copyOf(webp.bytes(), webp.bytes().length - 20)) + "?width=10")
                .expectError(400, "INVALID_FILE");
        Client caching = ADMIN.withHeader("If-None-Match", webp.header("etag").orElseThrow());
        caching.get(PNG + "?format=webp&width=40").expect(304);
        caching.get(PNG + "?format=webp&width=42").expect(200);
    }

    @Test
    void aResultOfTooManyPixelsIsRefusedByDefault() {
        ADMIN.get(PNG + "?width=8000&height=8000").expectError(400, "LIMIT_EXCEEDED", "IMAGE_MAX_PIXELS");
    }

    @ParameterizedTest
    @ValueSource(strings = {"width=0", "width=9000", "height=x", "fit=zoom", "format=tiff", "quality=101", "rotate=45"})
    void badParametersAreNamed(String query) {
        assertThat(ADMIN.get(PNG + "?" + query).expect(400).text()).contains(query.replaceFirst("=.*", ""));
    }

    private static String upload(byte[] content) {
        return "/api/assets/" + Form.of("picture.png", "image/png", content).upload(ADMIN);
    }

    private static String describe(Response response) throws IOException {
        return TestPicture.describe(response.expect(200).bytes());
    }
}
