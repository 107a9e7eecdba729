package dev.plinth.schema.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.change.CatalogCache;
import dev.plinth.schema.change.SchemaChangeRunner;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.edit.CatalogEditor;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Lists, creates, changes and drops databases. Every method blocks. */
public record DatabasesApi(CatalogCache catalogs, SchemaChangeRunner changes, CatalogEditor editor) {
    /** Short enough to fit every server's limit with the prefix of its physical name. */
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_-]{1,48}");

    private static final Set<String> RESERVED = Set.of(Database.DEFAULT, "stats", "workflows");
    private static final Set<String> KEYS = Set.of("id", "name", "description", "roles", "created", "updated");

    /** The catalog with the default database, which the first start adds. */
    public static Catalog withDefault(Catalog catalog, Instant now) {
        return catalog.database(Database.DEFAULT).isPresent()
                ? catalog
                : with(catalog, new Database(catalog.nextId(), Database.DEFAULT, null, null, now, now));
    }

    public SchemaReply list() {
        return SchemaReply.of(Json.array()
                .addAll(catalogs.refresh().databases().stream()
                        .map(DatabasesApi::write)
                        .toList()));
    }

    public SchemaReply create(SchemaRequest request) {
        return changes.run(change -> {
            Catalog catalog = change.catalog();
            DocumentNode input = change.input(request.body());
            String name = input.get("name").text();
            if (!NAME.matcher(name).matches() || RESERVED.contains(name.toLowerCase(Locale.ROOT))) {
                throw input.get("name")
                        .expected("1 to 48 of A-Z, a-z, 0-9, _ and -, and none of default, stats and workflows");
            }
            if (catalog.databases().stream().anyMatch(other -> other.name().equalsIgnoreCase(name))) {
                throw ErrorCode.CONFLICT.because("There is already a database \"" + name
                        + "\", and names must differ by more than letter case.");
            }
            Database database = read(catalog.nextId(), name, input, change.now(), change.now());
            return change.submit(request, with(catalog, database), () -> write(database));
        });
    }

    public SchemaReply alter(SchemaRequest request) {
        return changes.run(change -> {
            Database before = target(change.catalog(), request);
            DocumentNode input = change.input(request.body()).over(write(before));
            if (!input.get("name").text().equals(before.name())) {
                throw input.get("name").mistake("a database cannot be renamed");
            }
            Database database = read(before.id(), before.name(), input, before.created(), change.now());
            return change.submit(request, with(change.catalog(), database), () -> write(database));
        });
    }

    public SchemaReply drop(SchemaRequest request) {
        return changes.run(change -> {
            Catalog catalog = change.catalog();
            Database database = target(catalog, request);
            if (database.name().equals(Database.DEFAULT)) {
                throw ErrorCode.INVALID_REQUEST.because("The default database cannot be dropped.");
            }
            List<TableDefinition> tables = catalog.definitions().stream()
                    .filter(table -> table.database().equals(database.name()))
                    .toList();
            Catalog emptied = editor.edit(catalog, List.of(), tables, change::warn);
            List<Database> others = catalog.databases().stream()
                    .filter(other -> other.id() != database.id())
                    .toList();
            return change.submit(
                    request,
                    new Catalog(catalog.version(), emptied.nextId(), others, emptied.definitions()),
                    () -> write(database));
        });
    }

    private static Database target(Catalog catalog, SchemaRequest request) {
        return catalog.database(request.target())
                .orElseThrow(() -> ErrorCode.DATABASE_NOT_FOUND.because(
                        "There is no database " + Json.excerpt(TextNode.valueOf(request.target())) + "."));
    }

    private static Catalog with(Catalog catalog, Database database) {
        Map<Long, Database> databases = new TreeMap<>();
        catalog.databases().forEach(other -> databases.put(other.id(), other));
        databases.put(database.id(), database);
        return new Catalog(
                catalog.version(),
                Math.max(catalog.nextId(), database.id() + 1),
                List.copyOf(databases.values()),
                catalog.definitions());
    }

    private static Database read(long id, String name, DocumentNode input, Instant created, Instant updated) {
        input.warnOfKeysBeyond(KEYS);
        return new Database(
                id,
                name,
                input.get("description").textOrNull(),
                input.get("roles").isAbsent() ? null : input.get("roles").texts(),
                created,
                updated);
    }

    private static ObjectNode write(Database database) {
        ObjectNode json = (ObjectNode) Json.tree(database);
        return json.put("description", database.description());
    }
}
