package dev.plinth.e2e.secrets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.StartupException;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;

/** A table with an encrypted column, and a server that rotates keys quickly. */
final class Vault {
    static final String OLD = "the old key of the vault, of 32 characters";
    static final String NEW = "the new key of the vault, of 32 characters";
    static final String OTHER = "a key that the vault has never been under";
    static final String PINS = "/api/collections/pins/records";

    private Vault() {}

    static TestServer server(String key) {
        return TestServer.create().with("ENCRYPTION_KEY", key).with("UPKEEP_INTERVAL", "100ms");
    }

    static TestServer keyed(TestServer server, String key, String previous) {
        return server.with("ENCRYPTION_KEY", key).with("ENCRYPTION_KEY_PREVIOUS", previous);
    }

    static void createTable(Client admin) {
        admin.post("/api/table_definition", """
                {"name": "pins", "columns": [{"name": "id", "type": "int", "isPrimary": true, "isGenerated": true},
                  {"name": "pin", "type": "text", "isEncrypted": true}]}""").ok();
    }

    static void add(Client admin, String pin) {
        admin.post(PINS, Map.of("pin", pin)).ok();
    }

    static List<String> pins(Client admin) {
        return admin.get(PINS, "perPage", 500).ok().findValuesAsText("pin");
    }

    /** Sets a secret of scripts, and adds the route that {@link #secret} reads it through. */
    static void addSecret(Client admin, String value) {
        admin.put("/api/functions/secrets/PIN", Map.of("value", value)).ok();
        admin.post("/api/route_definition", Map.of("path", "/pin", "code", "return ctx.env.PIN"))
                .ok();
    }

    static String secret(Client admin) {
        return admin.get("/api/pin").ok().asText();
    }

    static JsonNode status(Client admin) {
        return admin.get("/api/admin/secrets").ok();
    }

    /** Gives the rotation's figures. */
    static JsonNode awaitFinished(Client admin) {
        Eventually.passes(() ->
                assertThat(status(admin).at("/encryptionKey/state").asText()).isEqualTo("finished"));
        assertThat(status(admin).at("/encryptionKey/previousNeeded").booleanValue())
                .isFalse();
        return status(admin).at("/encryptionKey/rotation");
    }

    static void assertRefused(TestServer server, String... parts) {
        server.close();
        assertThatThrownBy(server::start)
                .isInstanceOf(StartupException.class)
                .hasMessageContainingAll(parts)
                .message()
                .doesNotContain("\n", OLD, NEW, OTHER);
    }
}
