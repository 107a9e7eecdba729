package dev.plinth.e2e.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;

class LoginCommandTest {
    private final TestServer server = TestServer.shared();
    private final Cli cli = new Cli();
    private final Path saved = cli.home().resolve(".config/plinth/login.json");

    @Test
    void aLoginIsKeptPrivatelyAndSignsLaterCommands() throws IOException {
        cli.run("db", "list").expectFailure("not signed in", "plinth login --email");

        Cli.Result login = cli.runWithInput(
                TestServer.PASSWORD + "\r\n", "login", "--url", server.url() + "/", "--email", TestServer.ADMIN_EMAIL);

        assertThat(login.expectSuccess().out()).contains("Signed in");
        assertThat(Files.getPosixFilePermissions(saved)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(saved).content().doesNotContain(TestServer.PASSWORD);
        cli.run("db", "list").expectSuccess();
    }

    @Test
    void aTokenThatHasLapsedIsRenewed() throws IOException {
        login(TestServer.PASSWORD).expectSuccess();
        ObjectNode session = (ObjectNode) Json.read(Files.readString(saved));
        Files.write(saved, Json.bytes(session.put("expTime", 0).put("accessToken", "lapsed")));

        cli.run("db", "list").expectSuccess();

        assertThat(saved).content().doesNotContain("lapsed");
    }

    @Test
    void theSavedTokenIsNeverSentToAnotherServer() {
        login(TestServer.PASSWORD).expectSuccess();

        cli.run("db", "list", "--url", "http://127.0.0.1:" + Scratch.freePort()).expectFailure("not signed in");
    }

    @Test
    void aDamagedFileIsNamedAndANewLoginReplacesIt() throws IOException {
        Files.createDirectories(saved.getParent());
        Files.writeString(saved, "{");

        cli.run("db", "list").expectFailure(saved.toString(), "plinth login --email");
        login(TestServer.PASSWORD).expectSuccess();
        cli.run("db", "list").expectSuccess();
    }

    @Test
    void aScriptWithItsOwnServerAndTokenNeedsNoReadableLogin() throws IOException {
        Files.createDirectories(saved);

        cli.withVariable("PLINTH_TOKEN", server.adminUser().token())
                .run("db", "list", "--url", server.url())
                .expectSuccess();
    }

    @Test
    void eachFailureIsOnePlainLine() {
        String closed = "http://127.0.0.1:" + Scratch.freePort();

        assertThat(login("@not the password").expectFailure("password").err()).hasLineCount(1);
        cli.run("login", "--url", closed, "--email", "a@example.com", "--password", "x")
                .expectFailure("No server answers");
        cli.run("login", "--url", "localhost:1105", "--email", "a@example.com").expectFailure("must look like http://");
        cli.run("login", "--url", server.url(), "--email", "a@example.com").expectFailure("Give the password");
        assertThat(saved).doesNotExist();
    }

    @Test
    void aMistakeInTheArgumentsShowsTheUsage() {
        Cli.Result result = cli.run("login");

        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.err()).contains("--email", "Usage: plinth login");
    }

    private Cli.Result login(String password) {
        return cli.run("login", "--url", server.url(), "--email", TestServer.ADMIN_EMAIL, "--password", password);
    }
}
