package dev.plinth.core.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import java.util.List;
import java.util.Optional;

/**
 * What {@code @request.auth.<path>} may name, and finds: a column of the account, a place inside a JSON column, the
 * key or keys in a relation that the account owns, or a column of its role.
 */
final class AuthPaths {
    private static final List<String> ID = List.of("id");

    private AuthPaths() {}

    /** JSON null for the anonymous. Refuses a path that no account could answer, which must not pass for a null. */
    static JsonNode value(Catalog catalog, Caller caller, List<String> path) {
        JsonNode profile = caller instanceof Caller.Account account ? account.profile() : NullNode.getInstance();
        if (path.equals(ID)) {
            return inside(profile, path);
        }
        Table accounts = catalog.find(Database.SYSTEM, SystemTables.USERS).orElseThrow();
        Optional<Column> column = accounts.column(path.getFirst());
        Optional<Link> link = accounts.link(path.getFirst()).or(() -> column.flatMap(accounts::referenceOn));
        if (link.isPresent() && link.get().owning()) {
            return related(catalog.target(link.get()), profile.path(link.get().name()), path);
        }
        if (column.filter(found -> found.audience() != Column.Audience.SYSTEM
                        && (path.size() == 1 || found.kind() == ValueKind.JSON))
                .isEmpty()) {
            throw unanswerable(path);
        }
        return inside(profile, path);
    }

    private static JsonNode related(Table target, JsonNode held, List<String> path) {
        String key = target.key().getFirst().name();
        String field = path.size() == 1 ? key : path.get(1);
        boolean ofRole = path.getFirst().equals(SystemTables.ROLE)
                && target.definition().column(field).isPresent();
        if (path.size() > 2 || !(field.equals(key) || ofRole)) {
            throw unanswerable(path);
        }
        return held.isArray() ? Json.array().addAll(held.findValues(key)) : inside(held, List.of(field));
    }

    private static JsonNode inside(JsonNode root, List<String> path) {
        JsonNode node = root;
        for (String name : path) {
            node = node.path(name);
        }
        return node.isMissingNode() ? NullNode.getInstance() : node;
    }

    private static PlinthException unanswerable(List<String> path) {
        return ErrorCode.UNKNOWN_FIELD.because(
                "@request.auth." + PathSyntax.spell(path) + " cannot be read. Use a column of " + SystemTables.USERS
                        + ", one of its own relations as an id, or a column of role.");
    }
}
