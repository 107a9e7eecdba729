package dev.plinth.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.files.Form;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import java.net.URI;
import java.util.Map;
import java.util.function.UnaryOperator;

/** A short visit that needs every service, and every native program that Plinth brings. */
final class Tour {
    private Tour() {}

    static String signIn(URI server) {
        return Client.at(server)
                .post("/api/auth/login", Map.of("email", TestServer.ADMIN_EMAIL, "password", TestServer.PASSWORD))
                .ok()
                .path("accessToken")
                .asText();
    }

    static void take(URI server) {
        String token = signIn(server);
        Client admin = Client.at(server).withToken(token);
        admin.post("/api/table_definition", """
                {"name": "sights", "search": {"fields": ["name"]},
                 "columns": [{"name": "name", "type": "varchar"}, {"name": "note", "type": "file"}]}""").ok();
        admin.post("/api/hook_definition", """
                {"name": "shout", "collection": "sights", "event": "beforeCreate", "code": "ctx.record.name += '!'"}""").ok();
        String file = Form.ofText("Open at nine").upload(admin);

        try (Socket socket = new Socket(server, "/api/realtime?auth=" + token, UnaryOperator.identity())) {
            socket.subscribe("sights");
            admin.post("/api/sights", Map.of("name", "Old harbour", "note", file))
                    .ok();
            assertThat(socket.event().at("/data/name").asText()).isEqualTo("Old harbour!");
        }
        assertThat(admin.post("/api/collections/sights/search", Map.of("query", "harbours"))
                        .ok()
                        .findValuesAsText("note"))
                .containsExactly(file);
        assertThat(admin.get("/api/assets/" + file).text()).isEqualTo("Open at nine");
    }
}
