package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.MARKS;
import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class InTransactionHooksTest {
    private final Workshop shop = new Workshop();
    private final Client admin = shop.admin;

    @Test
    void itSeesTheStoredRecordAndItsWritesStandOrFallWithIt() {
        shop.hook("notes", "afterCreate", """
                await ctx.db.collection("marks").create({note: ctx.record.id, text: ctx.record.title});
                await ctx.db.collection("notes").update(ctx.record.id, {slug: "N-" + ctx.record.id});
                if (ctx.record.title === "bad") ctx.fail(422, "Not that title.");""", true);

        assertThat(admin.post(NOTES, Map.of("title", "good")).ok().path("slug").asText())
                .isEqualTo("N-1");
        admin.post(NOTES, Map.of("title", "bad")).expectError(422, "SCRIPT_REFUSED", "Not that title.");
        assertThat(shop.values(NOTES, "title")).containsExactly("good");
        assertThat(shop.values(MARKS, "text")).containsExactly("good");
    }

    @Test
    void itCanRefuseAnUpdateAndADeleteByCascade() {
        admin.post(NOTES, Map.of("count", 5, "marks", List.of(Map.of("text", "keep"))))
                .ok();
        shop.hook("notes", "afterUpdate", "if (ctx.record.count < ctx.previous.count) ctx.fail(409, 'Only up.')", true);
        shop.hook("marks", "afterDelete", """
                const left = await ctx.db.collection("marks").getList();
                ctx.fail(409, `${ctx.record.text}, with ${left.totalItems} left`);""", true);

        admin.patch(NOTES + "/1", Map.of("count+", 1)).ok();
        admin.patch(NOTES + "/1", Map.of("count+", -1)).expectError(409, "SCRIPT_REFUSED", "Only up.");
        admin.delete(NOTES + "/1").expectError(409, "SCRIPT_REFUSED", "keep, with 0 left");
        assertThat(shop.values(NOTES, "count")).containsExactly("6");
        assertThat(shop.values(MARKS, "text")).containsExactly("keep");
    }

    @Test
    void insertingAndThenCountingAdmitsNoMoreThanTheCapacity() {
        shop.hook("marks", "afterCreate", """
                if ((await ctx.db.collection("marks").getList(1, 1)).totalItems > 5) ctx.fail(409, "Full.");""", true);

        assertThat(Workshop.outcomes(Workshop.atOnce(12, _ -> admin.post(MARKS, Map.of("text", "a")))))
                .isEqualTo(Map.of("ok", 5L, "Full.", 7L));
    }

    @Test
    void aBeforeHookMayNotAskForIt() {
        String before = shop.hook("notes", "beforeCreate", "");
        String after = shop.hook("notes", "afterCreate", "", true);

        admin.patch(before, Map.of("inTransaction", true)).expectError(400, "INVALID_VALUE", "is for after-hooks");
        admin.patch(after, Map.of("event", "beforeUpdate")).expectError(400, "INVALID_VALUE", "is for after-hooks");
    }
}
