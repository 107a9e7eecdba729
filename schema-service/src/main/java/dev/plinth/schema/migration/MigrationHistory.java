package dev.plinth.schema.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.schema.change.SchemaChange;
import dev.plinth.schema.edit.BuiltInTables;
import dev.plinth.store.schema.Ledger;
import java.math.BigInteger;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The migrations of one database, and its baseline: the schema that the applied ones account for. */
final class MigrationHistory {
    private static final String BASELINES = "migration-baselines";
    private static final DateTimeFormatter VERSION_TIME =
            DateTimeFormatter.ofPattern("yyyyMMddHHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final SchemaChange change;
    private final Database database;
    private final Ledger ledger;

    /**
     * A migration as it is stored.
     *
     * @param turn its place among those applied, from 1; 0 while it is pending
     */
    record Stored(
            String version,
            String name,
            String yaml,
            Instant createdAt,
            @Nullable Instant appliedAt,
            long turn) {
        boolean applied() {
            return turn > 0;
        }

        Migration migration() {
            return Migration.parse(yaml, _ -> {});
        }

        ObjectNode summary() {
            return Json.object()
                    .put("version", version)
                    .put("name", name)
                    .put("status", applied() ? "applied" : "pending")
                    .put("createdAt", createdAt.toString())
                    .put("appliedAt", appliedAt == null ? null : appliedAt.toString());
        }
    }

    MigrationHistory(SchemaChange change, String database) {
        this.change = change;
        this.database = change.catalog().requireDatabase(database);
        this.ledger = change.ledger("migrations-" + this.database.id());
    }

    /** By version. */
    List<Stored> all() {
        return ledger.all().values().stream()
                .map(MigrationHistory::read)
                .sorted(Comparator.comparing(Stored::version, Migration.VERSION_ORDER))
                .toList();
    }

    Optional<Stored> lastApplied() {
        return all().stream().filter(Stored::applied).max(Comparator.comparingLong(Stored::turn));
    }

    Stored require(String version) {
        return (version.matches("\\d+") ? ledger.get(version) : Optional.<String>empty())
                .map(MigrationHistory::read)
                .orElseThrow(() -> ErrorCode.NOT_FOUND.because(
                        "There is no migration " + Json.excerpt(TextNode.valueOf(version)) + "."));
    }

    /** Stores it as pending. Adding one again changes nothing; another under the same version is refused. */
    Stored add(Migration migration) {
        Optional<Stored> existing = ledger.get(migration.version()).map(MigrationHistory::read);
        if (existing.filter(stored -> !stored.migration().doesTheSameAs(migration))
                .isPresent()) {
            throw ErrorCode.CONFLICT.because("There is already a different migration " + migration.version()
                    + ". Delete that one, or give this one another version.");
        }
        return existing.orElseGet(
                () -> put(new Stored(migration.version(), migration.name(), migration.yaml(), change.now(), null, 0)));
    }

    Stored mark(Stored stored, boolean applied) {
        long turn = applied ? lastApplied().map(Stored::turn).orElse(0L) + 1 : 0;
        return put(new Stored(
                stored.version(),
                stored.name(),
                stored.yaml(),
                stored.createdAt(),
                applied ? change.now() : null,
                turn));
    }

    void remove(Stored stored) {
        ledger.remove(stored.version());
    }

    /** What leads from the baseline to the live schema and back, under a version above all others. */
    Migration generate(String name) {
        Catalog baseline = baseline();
        BigInteger version = all().stream()
                .map(stored -> new BigInteger(stored.version()).add(BigInteger.ONE))
                .reduce(new BigInteger(VERSION_TIME.format(change.now())), BigInteger::max);
        return Migration.of(
                version.toString(),
                name,
                new MigrationScriptWriter(baseline, change.catalog(), database.name()).write(),
                new MigrationScriptWriter(change.catalog(), baseline, database.name()).write());
    }

    /**
     * Before the first migration, that is the system tables as Plinth makes them. It takes its next id from the live
     * catalog, so that a migration applied to both gives the same things the same ids.
     */
    Catalog baseline() {
        Catalog live = change.catalog();
        Map<Long, TableDefinition> tables = new TreeMap<>();
        live.definitions().stream()
                .filter(table -> table.kind() == TableDefinition.Kind.SYSTEM)
                .forEach(table -> tables.put(table.id(), BuiltInTables.withoutAdditions(table)));
        change.ledger(BASELINES)
                .get(Long.toString(database.id()))
                .ifPresent(stored -> Stream.of(Json.read(stored.getBytes(UTF_8), TableDefinition[].class))
                        .forEach(table -> tables.put(table.id(), table)));
        return new Catalog(live.version(), live.nextId(), live.databases(), List.copyOf(tables.values()));
    }

    void setBaseline(Catalog baseline) {
        change.ledger(BASELINES)
                .put(
                        Long.toString(database.id()),
                        new String(Json.bytes(baseline.definitions().toArray(TableDefinition[]::new)), UTF_8));
    }

    private Stored put(Stored stored) {
        ledger.put(stored.version(), new String(Json.bytes(stored), UTF_8));
        return stored;
    }

    private static Stored read(String json) {
        return Json.read(json.getBytes(UTF_8), Stored.class);
    }
}
