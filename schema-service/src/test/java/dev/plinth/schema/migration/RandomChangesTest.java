package dev.plinth.schema.migration;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableName;
import dev.plinth.schema.TestCatalog;
import dev.plinth.schema.plan.SchemaPlan;
import dev.plinth.schema.plan.SchemaPlanner;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.TableLayout;
import dev.plinth.testkit.RandomTables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Random pairs of schemas, through the editor, the planner and the migrations that are written from them. */
class RandomChangesTest {
    /** A random table, and a random change of it to another. */
    private static final class Scenario {
        final TestCatalog schema = withOtherTable();
        final List<SchemaPlan> plans = new ArrayList<>();
        final Catalog empty = schema.catalog();
        final Catalog before;
        final JsonNode portableBefore;
        final ObjectNode target;

        Scenario(Random random) {
            plans.add(SchemaPlanner.plan(Catalog.EMPTY, empty));
            plans.add(schema.create(RandomTables.table(random, "before")));
            before = schema.catalog();
            portableBefore = schema.portable();
            target = RandomTables.table(random, "after");
            plans.add(schema.change("before", RandomTables.asChangeOf(schema.document("before"), target, random)));
        }
    }

    @Property(tries = 300, seed = "1", shrinking = ShrinkingMode.OFF)
    void aChangeLeadsToTheSameSchemaAsAFreshStart(@ForAll Random random) {
        Scenario scenario = new Scenario(random);
        TestCatalog fresh = withOtherTable();
        fresh.create(scenario.target);

        assertThat(scenario.schema.portable()).isEqualTo(fresh.portable());
    }

    @Property(tries = 300, seed = "2", shrinking = ShrinkingMode.OFF)
    void aDocumentThatIsSentBackChangesNothing(@ForAll Random random) {
        TestCatalog schema = new Scenario(random).schema;

        assertThat(schema.change("after", schema.document("after")).changesNothing())
                .isTrue();
        assertThat(schema.change("other", schema.document("other")).steps()).isEmpty();
    }

    @Property(tries = 300, seed = "3", shrinking = ShrinkingMode.OFF)
    void theStepsCanRunInOrderAndBuildTheSameTablesAsAFreshStart(@ForAll Random random) {
        Scenario scenario = new Scenario(random);
        PhysicalSchema changed = new PhysicalSchema();
        scenario.plans.forEach(changed::run);
        PhysicalSchema fresh = new PhysicalSchema();
        fresh.run(SchemaPlanner.plan(Catalog.EMPTY, scenario.schema.catalog()));

        assertThat(changed.tables).isEqualTo(fresh.tables);
    }

    @Property(tries = 200, seed = "4", shrinking = ShrinkingMode.OFF)
    void migrationsReplayOnAServerWithOtherIdsAndRollBack(@ForAll Random random) {
        Scenario scenario = new Scenario(random);
        Migration first = between(scenario.empty, scenario.before);
        Migration second = between(scenario.before, scenario.schema.catalog());
        TestCatalog copy = withOtherTable();
        copy.create("{'name':'takesSomeIds'}");
        copy.drop("takesSomeIds");

        run(copy, first.up());
        run(copy, second.up());
        assertThat(copy.portable()).isEqualTo(scenario.schema.portable());
        run(copy, second.down());
        assertThat(copy.portable()).isEqualTo(scenario.portableBefore);
        run(copy, first.down());
        assertThat(copy.portable()).isEqualTo(withOtherTable().portable());
    }

    private static TestCatalog withOtherTable() {
        TestCatalog schema = new TestCatalog();
        schema.create("{'name':'other'}");
        return schema;
    }

    /** It goes through YAML. */
    private static Migration between(Catalog from, Catalog to) {
        return Migration.of(
                "1",
                "random",
                new MigrationScriptWriter(from, to, Database.DEFAULT).write(),
                new MigrationScriptWriter(to, from, Database.DEFAULT).write());
    }

    private static void run(TestCatalog schema, JsonNode script) {
        schema.commit(
                MigrationScript.apply(TestCatalog.EDITOR, schema.catalog(), Database.DEFAULT, schema.input(script)));
    }

    /** Tables as a database has them. A step fails if it adds what exists, or names what does not. */
    private static final class PhysicalSchema {
        /** For each table, the name of each column, index and foreign key, and what it is. */
        final Map<TableName, Map<String, String>> tables = new HashMap<>();

        void run(SchemaPlan plan) {
            plan.steps().forEach(planned -> run(planned.step()));
        }

        private void run(SchemaStep step) {
            switch (step) {
                case SchemaStep.CreateTable(TableLayout table) -> {
                    add(tables, table.name(), new HashMap<>());
                    table.columns().forEach(column -> add(parts(table.name()), column.name(), describe(column)));
                }
                case SchemaStep.DropTable(TableName table) -> take(tables, table);
                case SchemaStep.RenameTable(TableName table, String to) ->
                    add(tables, new TableName(table.database(), to), take(tables, table));
                case SchemaStep.AddColumn(TableName table, Column column) ->
                    add(parts(table), column.name(), describe(column));
                case SchemaStep.DropColumn(TableName table, String column) -> take(parts(table), column);
                case SchemaStep.RenameColumn(TableName table, String column, String to) ->
                    add(parts(table), to, take(parts(table), column));
                case SchemaStep.AlterColumn(TableName table, Column _, Column after) -> {
                    take(parts(table), after.name());
                    add(parts(table), after.name(), describe(after));
                }
                case SchemaStep.AddIndex(TableName table, TableLayout.IndexLayout index) -> {
                    index.columns().forEach(column -> assertThat(parts(table)).containsKey(column.name()));
                    add(
                            parts(table),
                            "index " + index.tag(),
                            index.unique() + " "
                                    + index.columns().stream().map(Column::id).toList());
                }
                case SchemaStep.DropIndex(TableName table, TableLayout.IndexLayout index) ->
                    take(parts(table), "index " + index.tag());
                case SchemaStep.AddForeignKey(TableName table, TableLayout.ForeignKeyLayout key) -> {
                    assertThat(parts(table)).containsKey(key.join().from().name());
                    assertThat(parts(key.join().target()))
                            .containsKey(key.join().to().name());
                    add(parts(table), "key " + key.tag(), key.targetId() + " " + key.onDelete());
                }
                case SchemaStep.DropForeignKey(TableName table, TableLayout.ForeignKeyLayout key) ->
                    take(parts(table), "key " + key.tag());
                case SchemaStep.CreateDatabase _,
                        SchemaStep.DropDatabase _,
                        SchemaStep.HoldOneRow _,
                        SchemaStep.AllowManyRows _ -> {}
            }
        }

        private Map<String, String> parts(TableName table) {
            return Optional.ofNullable(tables.get(table)).orElseThrow(() -> new AssertionError("no table " + table));
        }

        private static String describe(Column column) {
            return column.id() + " " + column.type() + " " + column.nullable();
        }

        private static <K, V> void add(Map<K, V> map, K name, V value) {
            assertThat(map.put(name, value))
                    .as("what is already called %s", name)
                    .isNull();
        }

        private static <K, V> V take(Map<K, V> map, K name) {
            return Optional.ofNullable(map.remove(name))
                    .orElseThrow(() -> new AssertionError("nothing is called " + name));
        }
    }
}
