package dev.plinth.schema.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.schema.MigrationContract;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.schema.change.SchemaChange;
import dev.plinth.schema.change.SchemaChangeRunner;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.DocumentText;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.migration.MigrationHistory.Stored;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;

/** The operations on versioned migrations. Every method blocks. */
public record MigrationsApi(SchemaChangeRunner changes, CatalogEditor editor) {
    public SchemaReply list(SchemaRequest request) {
        return run(request, (_, history) -> summaries(history.all()));
    }

    public SchemaReply status(SchemaRequest request) {
        return run(request, (_, history) -> {
            ObjectNode status = Json.object()
                    .put(
                            "currentVersion",
                            history.lastApplied().map(Stored::version).orElse(null))
                    .put("hasUnsavedChanges", !history.generate("").up().isEmpty());
            ArrayNode applied = status.putArray("applied");
            ArrayNode pending = status.putArray("pending");
            history.all().forEach(stored -> (stored.applied() ? applied : pending).add(stored.version()));
            return status;
        });
    }

    /** Stores nothing. */
    public SchemaReply generate(SchemaRequest request) {
        return run(request, (change, history) -> {
            Migration migration =
                    history.generate(change.input(request.body()).get("name").textOr("migration"));
            return Json.object().put("hasChanges", !migration.up().isEmpty()).setAll((ObjectNode) Json.tree(migration));
        });
    }

    /** One migration with its content, or all of them when no version is named. */
    public SchemaReply load(SchemaRequest request) {
        JsonNode version = request.body().path("version");
        return run(
                request,
                (_, history) -> version.isTextual()
                        ? withContent(history.require(version.asText()))
                        : Json.array()
                                .addAll(history.all().stream()
                                        .map(MigrationsApi::withContent)
                                        .toList()));
    }

    public SchemaReply export(SchemaRequest request) {
        return run(
                request,
                (_, history) -> MigrationContract.file(
                        "migrations.zip",
                        MigrationArchive.write(
                                history.all().stream().map(Stored::migration).toList())));
    }

    public SchemaReply download(SchemaRequest request) {
        return run(request, (_, history) -> {
            Migration migration = history.require(request.target()).migration();
            return MigrationContract.file(migration.fileName(), migration.yaml().getBytes(UTF_8));
        });
    }

    /** Saves the given YAML, or else what {@link #generate} gives. One that only records what is there counts as applied. */
    public SchemaReply save(SchemaRequest request) {
        return write(request, (change, history) -> {
            DocumentNode body = change.input(request.body());
            Migration generated = history.generate(body.get("name").textOr("migration"));
            Migration migration = body.get("yaml").isAbsent()
                    ? generated
                    : Migration.parse(body.get("yaml").text(), change::warn);
            if (migration.up().isEmpty()) {
                throw ErrorCode.INVALID_REQUEST.because("There is nothing to save: the migration changes nothing.");
            }
            Stored stored = history.add(migration);
            if (!stored.applied() && migration.up().equals(generated.up())) {
                history.setBaseline(change.catalog());
                return withContent(history.mark(stored, true));
            }
            return withContent(stored);
        });
    }

    public SchemaReply upload(SchemaRequest request) {
        byte[] file = MigrationContract.contentOf(request.body());
        return write(
                request,
                (change, history) -> history.add(Migration.parse(DocumentText.decode(file, change::warn), change::warn))
                        .summary());
    }

    /** All or nothing. */
    public SchemaReply importArchive(SchemaRequest request) {
        byte[] archive = MigrationContract.contentOf(request.body());
        return write(
                request,
                (change, history) -> Json.object()
                        .set(
                                "migrations",
                                summaries(MigrationArchive.read(archive, change::warn).stream()
                                        .map(history::add)
                                        .toList())));
    }

    public SchemaReply apply(SchemaRequest request) {
        return changes.run(change -> {
            MigrationHistory history =
                    new MigrationHistory(change, request.scope().database());
            Stored stored = history.require(request.target());
            if (stored.applied()) {
                throw ErrorCode.CONFLICT.because("The migration " + stored.version() + " is applied already.");
            }
            return move(change, history, request, stored, "up");
        });
    }

    public SchemaReply rollBack(SchemaRequest request) {
        return changes.run(change -> {
            MigrationHistory history =
                    new MigrationHistory(change, request.scope().database());
            Stored stored = history.require(request.target());
            if (!stored.applied()) {
                throw ErrorCode.CONFLICT.because("The migration " + stored.version() + " is not applied.");
            }
            Stored last = history.lastApplied().orElseThrow();
            if (!last.equals(stored)) {
                throw ErrorCode.CONFLICT.because(
                        "The migration " + last.version() + " was applied later. Roll that back first.");
            }
            return move(change, history, request, stored, "down");
        });
    }

    public SchemaReply delete(SchemaRequest request) {
        return write(request, (_, history) -> {
            Stored stored = history.require(request.target());
            if (stored.applied()) {
                throw ErrorCode.CONFLICT.because(
                        "The migration " + stored.version() + " is applied. Roll it back first.");
            }
            history.remove(stored);
            return stored.summary();
        });
    }

    private SchemaReply move(
            SchemaChange change, MigrationHistory history, SchemaRequest request, Stored stored, String way) {
        String database = request.scope().database();
        DocumentNode direction = change.input(Json.tree(stored.migration())).get(way);
        Catalog wanted = MigrationScript.apply(editor, change.catalog(), database, direction);
        Catalog baseline = moved(history.baseline(), database, direction).orElse(wanted);
        return change.submit(request, wanted, () -> {
            history.setBaseline(baseline);
            return history.mark(stored, !stored.applied()).summary();
        });
    }

    /** The baseline makes the same move, so unsaved changes stay unsaved. It cannot when the move builds on them. */
    private Optional<Catalog> moved(Catalog baseline, String database, DocumentNode direction) {
        try {
            return Optional.of(
                    MigrationScript.apply(editor, baseline, database, DocumentNode.of(direction.json(), _ -> {})));
        } catch (PlinthException buildsOnUnsavedChanges) {
            return Optional.empty();
        }
    }

    private SchemaReply write(SchemaRequest request, BiFunction<SchemaChange, MigrationHistory, JsonNode> work) {
        if (request.dryRun()) {
            throw ErrorCode.INVALID_REQUEST.because("Of the migration routes, only apply and rollback take dryRun.");
        }
        return run(request, work);
    }

    private SchemaReply run(SchemaRequest request, BiFunction<SchemaChange, MigrationHistory, JsonNode> work) {
        return changes.run(change -> new SchemaReply(
                work.apply(change, new MigrationHistory(change, request.scope().database())), change.warnings()));
    }

    private static ArrayNode summaries(List<Stored> migrations) {
        return Json.array().addAll(migrations.stream().map(Stored::summary).toList());
    }

    private static ObjectNode withContent(Stored stored) {
        return stored.summary().setAll((ObjectNode) Json.tree(stored.migration()));
    }
}
