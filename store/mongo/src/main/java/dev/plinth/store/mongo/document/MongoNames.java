package dev.plinth.store.mongo.document;

import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.value.TextFolding;

/**
 * The names of collections and fields. Users' names are kept, but for the characters that MongoDB reads as an operator
 * or a path, which are percent-encoded. So any other name with a {@code %} in it is free for Plinth's own use.
 *
 * <p>All of Plinth's databases share one of MongoDB's, because {@code $lookup} cannot leave it.
 */
public final class MongoNames {
    /** Made by the driver, and never a table's key: that may be renamed, retyped or composite, and an id may not. */
    public static final String ID = "_id";

    /** Starts the names of the collections that hold no table. */
    public static final String STORE = "plinth_store.";

    private MongoNames() {}

    public static String collection(TableName table) {
        return switch (table.database()) {
                    case Database.DEFAULT -> "";
                    case Database.SYSTEM -> "plinth_system.";
                    default -> "plinth_db_" + table.database() + ".";
                }
                + escape(table.name());
    }

    public static String field(Column column) {
        return field(column.name());
    }

    public static String field(String column) {
        return column.equals(ID) ? "%5Fid" : escape(column);
    }

    /** Holds a value as {@link TextFolding} leaves it, where that takes more than lowering ASCII. */
    public static String folded(String field) {
        return field + "%folded";
    }

    public static String escape(String name) {
        return name.isEmpty()
                ? "%"
                : name.replace("%", "%25").replace("$", "%24").replace(".", "%2E");
    }

    static String unescape(String name) {
        return name.equals("%")
                ? ""
                : name.replace("%2E", ".").replace("%24", "$").replace("%25", "%");
    }
}
