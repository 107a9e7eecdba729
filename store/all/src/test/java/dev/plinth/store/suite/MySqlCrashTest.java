package dev.plinth.store.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.plinth.core.error.PlinthException;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.database.DatabaseProxy;
import dev.plinth.testkit.database.DatabaseProxy.Action;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestMySql;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** A schema change on a server whose DDL cannot be rolled back, with the node lost at every point of it. */
@Needs(store = {"mariadb", "mysql"})
@ExtendWith(NameTheStore.class)
class MySqlCrashTest {
    /** Also the journal's entries, which hold such statements, and their deletion. */
    private static final Pattern DECISIVE =
            Pattern.compile("(ALTER|CREATE|DROP|RENAME) TABLE \"(?<!SHOW CREATE TABLE \")|COMMIT\\b");

    @Test
    void whereverTheNodeIsLostTheChangeIsUndoneOrFinished() {
        try (OpenStore survivor = OpenStore.with("{" + Library.TABLES + "}");
                DatabaseProxy proxy = new DatabaseProxy(survivor.url);
                OpenStore doomed = new OpenStore(proxy.url(survivor.url))) {
            Library.fill(survivor);
            List<String> before = structure(survivor);
            long version = survivor.catalog().version();
            int points = 0;

            while (survivor.catalog().version() == version) {
                assertThat(structure(survivor)).as("after point %d", points).isEqualTo(before);
                assertThat(Library.contents(survivor)).isEqualTo(Library.BEFORE);
                cutAfter(proxy, ++points);
                assertThatThrownBy(() -> doomed.change(Library::rearrange, () -> {}))
                        .isInstanceOf(PlinthException.class);
                // The node that settles it is lost as well.
                cutAfter(proxy, 1 + points % 3);
                var _ = catchThrowable(() -> doomed.store.schema().change(_ -> "settled, or cut off"));
                awaitSettled(survivor);
            }

            assertThat(points).isGreaterThan(20);
            assertThat(Library.contents(survivor)).isEqualTo(Library.AFTER);
            assertThat(structure(survivor)).noneMatch(line -> line.contains("aside") || line.contains("loan"));
            assertThat(survivor.insert("book", "[{'authorId':1}]")).hasSize(1);
        }
    }

    /** The server gets that many more decisive statements, and the answer to the last is lost. */
    private static void cutAfter(DatabaseProxy proxy, int statements) {
        AtomicInteger left = new AtomicInteger(statements);
        proxy.onRequest(
                sql -> DECISIVE.matcher(sql).find() && left.decrementAndGet() == 0 ? Action.CUT_AFTER : Action.PASS);
    }

    /** Loading the catalog, as every node does from time to time, is all that it takes. */
    private static void awaitSettled(OpenStore store) {
        Eventually.holds("the change is settled", () -> {
            store.catalog();
            return TestMySql.query(store.url, "SELECT 1 FROM plinth_catalog WHERE changing")
                    .isEmpty();
        });
    }

    /** An index that was put back is listed last, so the lines are sorted. MySQL then names a column's character set. */
    private static List<String> structure(OpenStore store) {
        return TestMySql.query(store.url, "SHOW TABLES").stream()
                .map(row -> row.elements().next().asText())
                .filter(name -> !name.startsWith("plinth_") || name.contains("aside"))
                .flatMap(name -> TestMySql.query(store.url, "SHOW CREATE TABLE " + name)
                        .getFirst()
                        .path("Create Table")
                        .asText()
                        .lines()
                        .map(line -> name + line.replaceAll(",$|CHARACTER SET utf8mb4 ", "")))
                .sorted()
                .toList();
    }
}
