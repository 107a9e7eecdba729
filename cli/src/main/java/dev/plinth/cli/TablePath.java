package dev.plinth.cli;

import dev.plinth.cli.client.ApiClient;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The path of one of a table's routes, with the options that a command was given as its query. */
public final class TablePath {
    private final StringJoiner path;

    public TablePath(String table, String route) {
        this.path = new StringJoiner("&", "/api/collections/" + ApiClient.encode(table) + "/" + route + "?", "");
    }

    /** Null leaves the parameter out. */
    public TablePath with(String parameter, @Nullable Object value) {
        if (value != null) {
            path.add(parameter + "=" + ApiClient.encode(value.toString()));
        }
        return this;
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
