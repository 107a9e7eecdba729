package dev.plinth.schema.change;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.schema.TestCatalog;
import dev.plinth.testkit.InMemoryRecords;
import dev.plinth.testkit.ManualClock;
import dev.plinth.testkit.TestBus;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StrayScriptsTest {
    @Test
    void thoseWhoseTableOrDatabaseIsGoneAreSwitchedOffAndKept() {
        TestCatalog catalog = new TestCatalog();
        catalog.create("{'name':'notes'}");
        ManualClock clock = new ManualClock();
        InMemoryRecords records = new InMemoryRecords(clock);
        for (long table : List.of(catalog.table("notes").id(), 9_999L)) {
            records.insert(
                    HookDefinition.TABLE,
                    Json.object().put("name", "a").put("tableId", table).put("isEnabled", true));
        }
        for (String database : List.of("default", "gone")) {
            records.insert(
                    DroppedScripts.CRON_JOBS,
                    Json.object().put("name", "a").put("database", database).put("active", true));
        }
        Vertx vertx = Vertx.vertx();
        try {
            Bus bus = TestBus.on(vertx, clock, "schema");
            bus.serve(RecordsContract.LIST, request -> Future.succeededFuture(records.list(request)))
                    .await();
            bus.serve(RecordsContract.WRITE, request -> Future.succeededFuture(records.write(request)))
                    .await();

            new DroppedScripts(bus, null, new Settings(Map.of())).switchOffStrays(catalog::catalog);
        } finally {
            vertx.close().await();
        }

        assertThat(records.rows(HookDefinition.TABLE))
                .map(hook -> hook.path("isEnabled").asBoolean())
                .containsExactly(true, false);
        assertThat(records.rows(DroppedScripts.CRON_JOBS))
                .map(job -> job.path("active").asBoolean())
                .containsExactly(true, false);
    }
}
