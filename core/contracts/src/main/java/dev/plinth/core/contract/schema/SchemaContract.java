package dev.plinth.core.contract.schema;

import dev.plinth.core.contract.Endpoint;
import java.time.Duration;

/** How tables and databases are read and changed. */
public final class SchemaContract {
    /** The longest that one change may take, rewriting its tables included. */
    public static final Duration LONGEST_CHANGE = Duration.ofMinutes(30);

    /** Tables as {@code snapshot.json} and {@code /api/table_definition} spell them. */
    public static final Tables TABLES = Tables.at("tables");

    /** The same tables as {@code /api/collections} spells them. */
    public static final Tables COLLECTIONS = Tables.at("collections");

    public static final Endpoint<SchemaRequest, SchemaReply> LIST_VIEWS =
            endpoint("views.list").asRead();

    /** The body is {@code {"name": …}}. */
    public static final Endpoint<SchemaRequest, SchemaReply> DROP_VIEW = endpoint("views.drop");

    public static final Endpoint<SchemaRequest, SchemaReply> LIST_DATABASES =
            endpoint("databases.list").asRead();
    public static final Endpoint<SchemaRequest, SchemaReply> CREATE_DATABASE = endpoint("databases.create");
    public static final Endpoint<SchemaRequest, SchemaReply> ALTER_DATABASE = endpoint("databases.alter");
    public static final Endpoint<SchemaRequest, SchemaReply> DROP_DATABASE = endpoint("databases.drop");
    public static final Endpoint<SchemaRequest, SchemaReply> ADOPT = endpoint("adopt");

    private SchemaContract() {}

    /** The operations on tables in one spelling. A target is a table's name or id. */
    public record Tables(
            Endpoint<SchemaRequest, SchemaReply> list,
            Endpoint<SchemaRequest, SchemaReply> get,
            Endpoint<SchemaRequest, SchemaReply> create,
            Endpoint<SchemaRequest, SchemaReply> alter,
            Endpoint<SchemaRequest, SchemaReply> drop) {
        private static Tables at(String prefix) {
            return new Tables(
                    endpoint(prefix + ".list").asRead(),
                    endpoint(prefix + ".get").asRead(),
                    endpoint(prefix + ".create"),
                    endpoint(prefix + ".alter"),
                    endpoint(prefix + ".drop"));
        }
    }

    static Endpoint<SchemaRequest, SchemaReply> endpoint(String operation) {
        return Endpoint.of("schema." + operation, SchemaRequest.class, SchemaReply.class)
                .waiting(LONGEST_CHANGE);
    }
}
