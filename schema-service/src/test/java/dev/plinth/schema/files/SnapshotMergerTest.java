package dev.plinth.schema.files;

import static dev.plinth.schema.TestCatalog.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.schema.SystemTables;
import dev.plinth.schema.TestCatalog;
import dev.plinth.schema.plan.SchemaPlan;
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
