package dev.plinth.core.schema;

import dev.plinth.core.schema.Relation.OnDelete;

/** One side of a relation, as seen from a table. */
public sealed interface Link {
    /** One hop between tables: the rows of {@code target} whose column {@code to} equals this row's {@code from}. */
    record Join(Column from, TableName target, Column to) {}

    String name();

    long targetId();

    /** The relation as its owner defines it. */
    Relation relation();

    boolean toMany();

    /** Whether this is the side that defines the relation, which a record shows by default. */
    boolean owning();

    /** This table holds the foreign key: {@code join.from()}. */
    record Reference(String name, long targetId, Relation relation, Join join, OnDelete onDelete) implements Link {
        @Override
        public boolean toMany() {
            return false;
        }

        @Override
        public boolean owning() {
            return true;
        }
    }

    /** The target holds the foreign key: {@code join.to()}. */
    record Referrers(String name, long targetId, Relation relation, Join join, OnDelete onDelete, boolean toMany)
            implements Link {
        @Override
        public boolean owning() {
            return false;
        }
    }

    /** Through the junction table, which has the relation's id: {@code near} leads into it and {@code far} out. */
    record Through(String name, long targetId, Relation relation, Join near, Join far, boolean owning) implements Link {
        @Override
        public boolean toMany() {
            return true;
        }
    }
}
