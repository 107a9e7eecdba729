package dev.plinth.e2e.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.net.URLDecoder;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DownloadsTest {
    private static final Client ADMIN = TestServer.shared().admin();
    private static final String DIGITS =
            "/api/assets/" + Form.ofText("0123456789").upload(ADMIN);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "example-über-test.gpx",
                "../../outside.txt",
                "C:\\Users\\me\\",
                "a \"quoted\"; name, = 100%.txt",
                "line\r\nX-Extra: 1",
                " 報告 🎉 .pdf ",
                "=?UTF-8?B?YQ==?=",
                "a+b%20c*'.txt"
            })
    void anyNameSurvivesAndStaysAName(String name) {
        JsonNode file = Form.of(name, "text/plain", new byte[1]).send(ADMIN).ok();
        Response download = ADMIN.get("/api/assets/" + file.path("id").asText(), "download", "true")
                .expect(200);
        String disposition = download.header("content-disposition").orElseThrow();

        assertThat(file.path("filename").asText()).isEqualTo(name);
        assertThat(disposition).matches("attachment; filename=\"[\\w. -]+\"; filename\\*=UTF-8''[\\w%.-]+");
        assertThat(URLDecoder.decode(disposition.replaceFirst(".*''", ""), UTF_8))
                .isEqualTo(name);
        assertThat(download.header("x-extra")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "a.html, text/html, attachment",
        "a.html, application/octet-stream, attachment",
        "a.svg, IMAGE/SVG+XML; charset=utf-8, attachment",
        "a.xml, application/xhtml+xml, attachment",
        "a.html, video/x+xml, attachment",
        "a.html, 'image/png, text/html', attachment",
        "a.html, image/png, inline",
        "a.html, text/plain, inline"
    })
    void nothingUploadedCanRunInThisOrigin(String name, String type, String disposition) {
        String id = Form.of(name, type, "<script>1</script>".getBytes(UTF_8)).upload(ADMIN);

        Response download = ADMIN.get("/api/assets/" + id).expect(200);

        assertThat(download.header("content-disposition").orElseThrow()).startsWith(disposition);
        assertThat(download.header("content-security-policy").orElseThrow()).startsWith("sandbox; default-src 'none'");
        assertThat(download.header("x-content-type-options")).hasValue("nosniff");
    }

    @ParameterizedTest
    @CsvSource({
        "bytes=2-4, 206, 234, bytes 2-4/10",
        "bytes=7-, 206, 789, bytes 7-9/10",
        "bytes=-2, 206, 89, bytes 8-9/10",
        "bytes=-50, 206, 0123456789, bytes 0-9/10",
        "bytes=9-99999999999999999999999, 206, 9, bytes 9-9/10",
        "bytes=10-, 416, , bytes */10",
        "bytes=-0, 416, , bytes */10",
        "bytes=5-2, 200, 0123456789, ",
        "'bytes=0-1,4-5', 200, 0123456789, ",
        "lines=1-2, 200, 0123456789, "
    })
    void rangesAreServed(String range, int status, String body, String contentRange) {
        Response response = ADMIN.withHeader("Range", range).get(DIGITS).expect(status);

        assertThat(response.header("content-range")).isEqualTo(Optional.ofNullable(contentRange));
        assertThat(response.text()).contains(requireNonNullElse(body, "RANGE_NOT_SATISFIABLE"));
    }

    @Test
    void conditionsAreJudged() {
        Response head = ADMIN.send("HEAD", DIGITS).expect(200);
        String etag = head.header("etag").orElseThrow();
        String modified = head.header("last-modified").orElseThrow();
        Client ranged = ADMIN.withHeader("Range", "bytes=0-0");

        assertThat(head.header("content-length")).hasValue("10");
        assertThat(head.header("cache-control")).hasValue("private, no-cache");
        ADMIN.withHeader("If-None-Match", "\"other\", W/" + etag).get(DIGITS).expect(304);
        ADMIN.withHeader("If-Modified-Since", modified).get(DIGITS).expect(304);
        ADMIN.withHeader("If-Modified-Since", modified)
                .withHeader("If-None-Match", "\"other\"")
                .get(DIGITS)
                .expect(200);
        ADMIN.withHeader("If-Match", etag).get(DIGITS).expect(200);
        ADMIN.withHeader("If-Match", "\"other\"").get(DIGITS).expect(412);
        ADMIN.withHeader("If-Unmodified-Since", "Sat, 01 Jan 2000 00:00:00 GMT")
                .get(DIGITS)
                .expect(412);
        ranged.withHeader("If-Range", etag).get(DIGITS).expect(206);
        ranged.withHeader("If-Range", "\"other\"").get(DIGITS).expect(200);
    }
}
