package dev.plinth.schema.files;

import static dev.plinth.schema.TestCatalog.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.schema.TestCatalog;
import dev.plinth.schema.edit.BuiltInTables;
import dev.plinth.schema.plan.SchemaPlan;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SnapshotMergerTest {
    private static final String BOOKS = "{'book':{'columns':[{'name':'title','type':'text'}]}}";

    private final TestCatalog schema = new TestCatalog();
    private Set<String> known = Set.of();

    @Test
    void addsWhatIsMissingAndAltersNothing() {
        start(BOOKS);

        start("{'book':{'columns':[{'name':'title','type':'int'},{'name':'pages','type':'int'}]}}");

        assertThat(schema.column("book", "title").get("type").asText()).isEqualTo("text");
        assertThat(schema.column("book", "pages").get("type").asText()).isEqualTo("int");
        assertThat(start("{}").changesNothing()).isTrue();
    }

    @Test
    void doesNotBringBackWhatWasRenamedOrDropped() {
        start(BOOKS);

        schema.changeColumn("book", "title", "{'name':'heading'}");
        assertThat(start(BOOKS).changesNothing()).isTrue();
        schema.drop("book");
        assertThat(start(BOOKS).changesNothing()).isTrue();
    }

    @Test
    void theSystemTablesAreMadeOnceAndCanOnlyBeAddedTo() {
        schema.commit(FirstStart.withSystemTables(schema));

        start("{'%s':{'columns':[{'name':'nickname','type':'text'}]}}".formatted(SystemTables.USERS));

        assertThat(schema.commit(FirstStart.withSystemTables(schema)).changesNothing())
                .isTrue();
        assertThat(schema.table(SystemTables.USERS).column("nickname")).isPresent();
        assertThatThrownBy(() -> schema.changeColumn(SystemTables.USERS, "email", "{'name':'mail'}"))
                .hasMessageContaining("is built in");
    }

    @Test
    void theFirstReleasesScriptTablesAreUpgradedOnceAndKeepAnAdminsColumn() {
        ObjectNode released = BuiltInTables.snapshot();
        for (String table : List.of("hook_definition", "route_definition")) {
            TestCatalog.named(released.path(table).path("columns"), "code")
                    .putObject("options")
                    .put("length", 500_000);
        }
        TestCatalog.named(released.at("/hook_definition/columns"), "inTransaction")
                .retain("name")
                .put("type", "text");
        schema.commit(
                new SnapshotMerger(schema.catalog(), schema.input(released), Set.of(), true).apply(TestCatalog.EDITOR));
        JsonNode own = schema.column("hook_definition", "inTransaction").get("id");

        schema.commit(BuiltInUpgrades.apply(schema.catalog(), TestCatalog.EDITOR));
        schema.commit(FirstStart.withSystemTables(schema));

        assertThat(schema.column("route_definition", "code")
                        .at("/options/length")
                        .asInt())
                .isEqualTo(4_000_000);
        assertThat(schema.column("hook_definition", "ownInTransaction").get("id"))
                .isEqualTo(own);
        assertThat(schema.column("hook_definition", "inTransaction").get("type").asText())
                .isEqualTo("boolean");
        assertThat(schema.commit(BuiltInUpgrades.apply(schema.catalog(), TestCatalog.EDITOR))
                        .changesNothing())
                .isTrue();
    }

    @Test
    void anOperationIsKnownAgainHoweverItIsLaidOut() {
        String digest = OperationDigest.digest("add", "t", json("{'a':1.0,'b':[2]}"));

        assertThat(OperationDigest.digest("add", "t", json("{'b':[2.00],'a':1}")))
                .isEqualTo(digest);
        assertThat(OperationDigest.digest("add", "t", json("{'a':1,'b':[3]}"))).isNotEqualTo(digest);
    }

    /** What a start of the server does with this {@code snapshot.json}. */
    private SchemaPlan start(String snapshot) {
        SnapshotMerger merger = new SnapshotMerger(schema.catalog(), schema.input(json(snapshot)), known, false);
        SchemaPlan plan = schema.commit(merger.apply(TestCatalog.EDITOR));
        known = merger.listed();
        return plan;
    }
}
