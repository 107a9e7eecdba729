package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.MARKS;
import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AfterHooksTest {
    private final Workshop shop = new Workshop();
    private final Client admin = shop.admin;

    @Test
    void theyRunInOrderForWhatCommittedAndAsItsCaller() {
        User user = TestServer.shared().newUser();
        Client client = user.client().inDatabase(shop.database);
        shop.hook("notes", "afterCreate", """
                await ctx.db.asAdmin().collection("marks").create({text: `${ctx.record.title} ${ctx.user.email}`});""");

        client.post(NOTES, Map.of("title", "a")).ok();
        client.post(NOTES, Map.of("title", "a")).expectError(409, "UNIQUE_VIOLATION");
        client.post(NOTES, Map.of("title", "b")).ok();

        Eventually.passes(
                () -> assertThat(shop.values(MARKS, "text")).containsExactly("a " + user.email(), "b " + user.email()));
    }

    @Test
    void aFailureLeavesTheWriteAloneAndIsTriedAgain() {
        admin.post(NOTES, Map.of("title", "old")).ok();
        shop.hook("notes", "afterUpdate", """
                if (!await ctx.cache.get("tried")) {
                  await ctx.cache.set("tried", true);
                  throw new Error("Not yet");
                }
                ctx.log(ctx.previous.title, "became", {title: ctx.record.title});""");

        admin.patch(NOTES + "/1", Map.of("title", "new")).expect(200);

        Eventually.passes(() -> assertThat(shop.logged())
                .satisfiesExactly(
                        newest -> assertThat(newest).isEqualTo("old became {\"title\":\"new\"}"),
                        older -> assertThat(older).contains("line 3", "Not yet")));
    }

    @Test
    void aCascadeRunsAfterHooksButNoBeforeHooks() {
        admin.post(NOTES, Map.of("marks", List.of(Map.of("text", "child")))).ok();
        shop.hook("marks", "beforeDelete", "ctx.fail(403, 'Kept.')");
        shop.hook("marks", "afterDelete", "ctx.log(ctx.record.text)");

        admin.delete(MARKS + "/1").expectError(403, "SCRIPT_REFUSED", "Kept.");
        admin.delete(NOTES + "/1").expect(204);

        Eventually.passes(() -> assertThat(shop.logged()).containsExactly("child"));
    }

    @Test
    void aHookThatSetsItselfOffComesToAnEnd() {
        String hook = shop.hook("notes", "afterCreate", "await ctx.db.collection('notes').create({})");

        admin.post(NOTES, Map.of()).ok();

        Eventually.passes(() -> assertThat(shop.logged()).anyMatch(line -> line.contains("more than 8")));
        assertThat(shop.values(NOTES, "id")).hasSize(9);
        admin.delete(hook).ok();
    }
}
