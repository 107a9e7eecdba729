package dev.plinth.schema.plan;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.schema.AffectedRows;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.TableLayout;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to get from one catalog to the next.
 *
 * @param after has the next version, and so have the revisions of its changed tables; {@code before} when none are
 * @param layouts what the tables that the steps build or alter are to become
 * @param locked the tables, by their old names, that nobody may use while the steps run
 */
public record SchemaPlan(
        Catalog before,
        Catalog after,
        List<TableLayout> layouts,
        List<TableName> locked,
        List<Planned> steps,
        List<Loss> losses) {
    /** A step, and the rows that must not exist when its turn comes. */
    public record Planned(SchemaStep step, List<Obstacle> obstacles) {
        static Planned of(SchemaStep step, Obstacle... obstacles) {
            return new Planned(step, List.of(obstacles));
        }
    }

    /**
     * Rows that stand in a step's way.
     *
     * @param problem completes "the table has 3 rows …"
     * @param tolerated how many there may be
     */
    public record Obstacle(AffectedRows rows, String problem, int tolerated) {
        static Obstacle of(AffectedRows rows, String problem) {
            return new Obstacle(rows, problem, 0);
        }
    }

    /**
     * Data that the plan may lose.
     *
     * @param table by its old name
     * @param column by its old name; null for the whole table
     */
    public record Loss(Kind kind, TableName table, @Nullable String column) {
        public enum Kind {
            TABLE,
            COLUMN,
            RELATION,
            NARROWING
        }
    }

    public boolean changesNothing() {
        return after.version() == before.version();
    }
}
