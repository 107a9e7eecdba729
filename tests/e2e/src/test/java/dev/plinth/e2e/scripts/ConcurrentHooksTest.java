package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.MARKS;
import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static dev.plinth.e2e.scripts.Workshop.atOnce;
import static dev.plinth.e2e.scripts.Workshop.outcomes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Hooks that read, check and write. A note's count is the stock of an item, and a mark is an order of it. */
class ConcurrentHooksTest {
    private static final String BUY = """
            const items = ctx.db.collection("notes");
            const item = await items.getOne(ctx.record.note);
            if (item.count < 1) ctx.fail(409, "Sold out.");
            await items.update(item.id, {count: item.count - 1});""";

    private final Workshop shop = new Workshop();
    private final Client admin = shop.admin;

    @Test
    void fortyBuyersOfAStockOfTenGetTen() {
        stock(10);
        shop.hook("marks", "beforeCreate", BUY);

        assertThat(outcomes(atOnce(40, _ -> order()))).isEqualTo(Map.of("ok", 10L, "Sold out.", 30L));
        assertThat(shop.values(NOTES, "count")).containsExactly("0");
        assertThat(shop.values(MARKS, "id")).hasSize(10);
    }

    /** The second hides that it reads, and takes a conflict for a refusal. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "(await ctx.db.collection('marks').getList(1, 1)).totalItems",
                "(await ctx['d' + 'b'].collection('marks')['get' + 'List'](1, 1).catch(() => ctx.fail(500, 'Lost.'))).totalItems"
            })
    void countingAgainstACapacityOfTenAdmitsTen(String count) {
        shop.hook("marks", "beforeCreate", "if (" + count + " >= 10) ctx.fail(409, 'Full.');");

        assertThat(outcomes(atOnce(40, _ -> admin.post(MARKS, Map.of("text", "a")))))
                .isEqualTo(Map.of("ok", 10L, "Full.", 30L));
        assertThat(shop.values(MARKS, "id")).hasSize(10);
    }

    @Test
    void aPlainWriteIsNotLostToAHookThatHasReadTheRow() {
        stock(8);
        shop.hook("marks", "beforeCreate", BUY);

        assertThat(outcomes(atOnce(16, n -> n % 2 == 0 ? order() : restock()))).isEqualTo(Map.of("ok", 16L));
        assertThat(shop.values(NOTES, "count")).containsExactly("800");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "await ctx.db.collection('marks').getList(1, 1);"})
    void ordersAndRestocksOfAnItemWithAHookAllSucceed(String reading) {
        stock(8);
        shop.hook("marks", "beforeCreate", "await ctx.db.collection('notes').update(ctx.record.note, {'count+': -1})");
        shop.hook("notes", "beforeUpdate", reading + "ctx.record.slug = String(ctx.record.count)");

        assertThat(outcomes(atOnce(16, n -> n % 2 == 0 ? order() : restock()))).isEqualTo(Map.of("ok", 16L));
        assertThat(shop.values(NOTES, "count")).containsExactly("800");
        assertThat(shop.values(NOTES, "slug")).containsExactly("800");
    }

    @Test
    void hooksThatWriteRowsInOppositeOrdersAllSucceed() {
        stock(0);
        stock(0);
        shop.hook("marks", "beforeCreate", """
                for (const id of ctx.record.text) await ctx.db.collection("notes").update(id, {"count+": 1});""");

        assertThat(outcomes(atOnce(12, n -> admin.post(MARKS, Map.of("text", n % 2 == 0 ? "12" : "21")))))
                .isEqualTo(Map.of("ok", 12L));
        assertThat(shop.values(NOTES, "count")).containsExactly("12", "12");
    }

    /** Each write changes another row, so no row's lock keeps them apart. */
    @Test
    void ofTenOnCallOneStays() {
        IntStream.range(0, 10).forEach(_ -> stock(1));
        shop.hook("notes", "beforeUpdate", """
                const others = await ctx.db.collection("notes").getList({filter: `count = 1 AND id != ${ctx.record.id}`});
                if (others.totalItems === 0) ctx.fail(409, "You are the last.");""");

        assertThat(outcomes(atOnce(10, n -> admin.patch(NOTES + "/" + (n + 1), Map.of("count", 0)))))
                .isEqualTo(Map.of("ok", 9L, "You are the last.", 1L));
        assertThat(shop.values(NOTES, "count")).containsOnlyOnce("1");
    }

    private void stock(int count) {
        admin.post(NOTES, Map.of("count", count)).ok();
    }

    private Response order() {
        return admin.post(MARKS, Map.of("note", 1));
    }

    private Response restock() {
        return admin.patch(NOTES + "/1", Map.of("count+", 100));
    }
}
