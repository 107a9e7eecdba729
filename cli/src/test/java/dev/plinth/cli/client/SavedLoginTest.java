package dev.plinth.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The server is a small HTTP one on loopback, which answers every request alike. */
class SavedLoginTest {
    private static final Instant EXPIRY = Instant.parse("2030-01-01T00:00:00Z");

    private final List<String> requests = new CopyOnWriteArrayList<>();
    private final Path home;
    private final HttpServer server;
    private final SavedLogin login;

    SavedLoginTest(@TempDir Path home) throws IOException {
        this.home = home;
        server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
        server.start();
        login = new SavedLogin(
                1,
                URI.create("http://127.0.0.1:" + server.getAddress().getPort()),
                "access",
                "refresh",
                EXPIRY.toEpochMilli());
    }

    @AfterEach
    void stopServer() {
        server.stop(0);
    }

    @Test
    void isKeptInAFileThatOnlyItsOwnerCanRead() throws IOException {
        Terminal terminal = terminalAt(EXPIRY);
        assertThat(SavedLogin.load(terminal)).isEmpty();

        login.save(terminal);

        assertThat(SavedLogin.load(terminal)).contains(login);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file())))
                .isEqualTo("rw-------");
        assertThat(login.toString()).doesNotContain("access", "refresh");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{", "{\"format\":2}", "{\"format\":1,\"server\":\"nowhere\"}"})
    void aDamagedOrNewerFileAsksForANewLogin(String content) throws IOException {
        login.save(terminalAt(EXPIRY));
        Files.writeString(file(), content);

        assertThatThrownBy(() -> SavedLogin.load(terminalAt(EXPIRY)))
                .isInstanceOf(CommandFailure.class)
                .hasMessageContaining("Run: plinth login");
    }

    @Test
    void isRenewedAndSavedOnlyInItsLastMinute() {
        answerWith(200, "{\"accessToken\":\"new\",\"refreshToken\":\"next\",\"expTime\":5}");
        assertThat(login.fresh(terminalAt(EXPIRY.minusSeconds(61)))).isEqualTo(login);
        assertThat(requests).isEmpty();

        SavedLogin renewed = login.fresh(terminalAt(EXPIRY.minusSeconds(60)));

        assertThat(requests).containsExactly("/api/auth/refresh-token {\"refreshToken\":\"refresh\"}");
        assertThat(renewed).isEqualTo(new SavedLogin(1, login.server(), "new", "next", 5));
        assertThat(SavedLogin.load(terminalAt(EXPIRY))).contains(renewed);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            401 | {"code":"UNAUTHORIZED","message":"It has ended."} | could not be renewed: It has ended. (UNAUTHORIZED)
            502 | <html>Bad gateway</html>                          | answered with status 502, and not as Plinth does
            200 | {}                                                | did not answer as Plinth does
            """)
    void aFailedRenewalSaysWhyAndKeepsTheFile(int status, String body, String reason) {
        answerWith(status, body);
        Terminal terminal = terminalAt(EXPIRY);
        login.save(terminal);

        assertThatThrownBy(() -> login.fresh(terminal))
                .isInstanceOf(CommandFailure.class)
                .hasMessageContaining(reason);
        assertThat(SavedLogin.load(terminal)).contains(login);
    }

    private void answerWith(int status, String body) {
        server.createContext("/", exchange -> {
            try (exchange) {
                requests.add(exchange.getRequestURI() + " "
                        + new String(exchange.getRequestBody().readAllBytes(), UTF_8));
                exchange.sendResponseHeaders(status, 0);
                exchange.getResponseBody().write(body.getBytes(UTF_8));
            }
        });
    }

    private Path file() {
        return home.resolve(".config/plinth/login.json");
    }

    private Terminal terminalAt(Instant now) {
        PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
        return new Terminal(
                Map.of("HOME", home.toString()),
                InputStream.nullInputStream(),
                nowhere,
                nowhere,
                Optional.empty(),
                Clock.fixed(now, ZoneOffset.UTC));
    }
}
