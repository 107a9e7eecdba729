package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.MARKS;
import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The gateway and the scripts in one JVM, and the transactions that they join in another. */
class RemoteScriptsTest {
    @Test
    void scriptsWorkAcrossProcessesAndEachSaveAppliesAtOnce() {
        int frontPort = Scratch.freePort();
        int backPort = Scratch.freePort();
        String members = "127.0.0.1:" + frontPort + ",127.0.0.1:" + backPort;
        try (TestServer back = member("schema,query,auth", backPort, members).start();
                TestServer front = member("gateway,functions", frontPort, members)
                        .inOwnProcess()
                        .start()) {
            Eventually.passes(front::admin);
            Workshop shop = new Workshop(front);
            shop.hook(
                    "notes",
                    "beforeCreate",
                    "await ctx.db.collection('marks').create({text: String(ctx.record.count)})");
            shop.hook("marks", "beforeCreate", "ctx.record.text += '!'");
            shop.hook("notes", "afterCreate", "ctx.log(ctx.record.count)");
            String note = "{\"title\": \"a\", \"count\": 9007199254740993}";

            shop.admin.post(NOTES, note).ok();
            shop.admin.post(NOTES, note).expectError(409, "UNIQUE_VIOLATION");

            assertThat(shop.values(MARKS, "text")).containsExactly("9007199254740993!");
            Eventually.passes(() -> assertThat(shop.logged()).containsExactly("9007199254740993"));
            String buy = shop.route("""
                    return ctx.db.transaction(async db => {
                      await db.collection("marks").create({text: "sold"});
                      if ((await db.collection("marks").getList()).totalItems > 3) ctx.fail(409, "Full.");
                    });""");
            assertThat(Workshop.outcomes(Workshop.atOnce(5, _ -> shop.admin.post(buy, "{}"))))
                    .isEqualTo(Map.of("ok", 2L, "Full.", 3L));
            assertThat(shop.values(MARKS, "text")).containsExactly("9007199254740993!", "sold!", "sold!");
            for (int version = 0; version < 20; version++) {
                assertThat(shop.run("return " + version).ok().asInt()).isEqualTo(version);
            }
            String secret = shop.route("return ctx.env.KEY");
            for (int version = 0; version < 5; version++) {
                shop.admin
                        .put("/api/functions/secrets/KEY", Map.of("value", "v" + version))
                        .ok();
                assertThat(shop.admin.post(secret, "{}").ok().asText()).isEqualTo("v" + version);
            }
            shop.run("ctx.fail(418, 'Tea.')").expectError(418, "SCRIPT_REFUSED", "Tea.");
            assertThat(back.dataDirectory().resolve("deno")).doesNotExist();
        }
    }

    private static TestServer member(String services, int port, String members) {
        return TestServer.create()
                .with("SERVICES", services)
                .with("CLUSTER_MEMBERS", members)
                .with("CLUSTER_PORT", Integer.toString(port))
                .with("ENCRYPTION_KEY", "a key that both processes have, of 32 characters")
                .with("JWT_SECRET", "a secret that both processes have, of 32 bytes or more");
    }
}
