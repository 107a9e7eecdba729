package dev.plinth.testkit.database;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Json;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import io.vertx.sqlclient.Tuple;
import io.vertx.sqlclient.data.Numeric;
import java.util.List;

/** The rows of a statement as JSON objects, from any SQL server. */
final class SqlRows {
    private SqlRows() {}

    /** Closes the connection. */
    static List<JsonNode> query(SqlConnection connection, String sql, Object... parameters) {
        try {
            Future<RowSet<Row>> rows = parameters.length == 0
                    ? connection.query(sql).execute()
                    : connection.preparedQuery(sql).execute(Tuple.from(parameters));
            return rows.await().stream().map(SqlRows::json).toList();
        } finally {
            connection.close().await();
        }
    }

    private static JsonNode json(Row row) {
        ObjectNode object = Json.object();
        for (int index = 0; index < row.size(); index++) {
            object.set(
                    row.getColumnName(index),
                    switch (row.getValue(index)) {
                        case null -> NullNode.getInstance();
                        case Numeric exact -> DecimalNode.valueOf(exact.bigDecimalValue());
                        case Number number -> Json.read(number.toString());
                        case Boolean flag -> BooleanNode.valueOf(flag);
                        case Buffer bytes -> Json.tree(bytes.getBytes());
                        case Object[] array -> Json.tree(array);
                        case Object other -> TextNode.valueOf(other.toString());
                    });
        }
        return object;
    }
}
