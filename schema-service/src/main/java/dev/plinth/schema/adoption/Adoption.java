package dev.plinth.schema.adoption;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Relation.OnDelete;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.RelationDocument;
import dev.plinth.schema.edit.NameCheck;
import dev.plinth.schema.edit.TableEdit;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.FoundTable.FoundReference;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Works out the definitions of tables that exist already, and what of them cannot be served. */
final class Adoption {
    private static final Pattern KEY_SUFFIX = Pattern.compile("(?<=.)(_[iI][dD]|Id|ID)$");

    private final Catalog catalog;
    private final String database;
    private final Map<String, AdoptionCandidate> candidates = new LinkedHashMap<>();
    private final ObjectNode report = Json.object();
    private final ArrayNode adopted = report.putArray("adopted");
    private final ArrayNode junctions = report.putArray("junctions");
    private final ArrayNode skipped = report.putArray("skipped");
    private final ArrayNode unsupported = report.putArray("unsupportedColumns");
    private final Consumer<String> warnings;

    Adoption(Catalog catalog, String database, List<FoundTable> tables, Consumer<String> warnings) {
        this.catalog = catalog;
        this.database = database;
        this.warnings = warnings;
        admit(tables);
        relateCandidates();
        for (AdoptionCandidate candidate : candidates.values()) {
            adopted.add(candidate.found().name());
            unsupported.addAll(candidate.unsupported());
        }
    }

    ObjectNode report() {
        return report;
    }

    List<TableEdit> edits() {
        return candidates.values().stream()
                .map(candidate -> new TableEdit(
                        database,
                        TableDefinition.Kind.ADOPTED,
                        null,
                        new DocumentNode(candidate.document(), candidate.found().name(), warnings),
                        false))
                .toList();
    }

    /** Makes each table a candidate, or reports why it is skipped. */
    private void admit(List<FoundTable> tables) {
        Set<String> taken = catalog.definitions().stream()
                .filter(table ->
                        table.database().equals(database) || table.database().equals(Database.SYSTEM))
                .map(table -> NameCheck.folded(table.name()))
                .collect(Collectors.toCollection(HashSet::new));
        for (FoundTable table : tables) {
            AdoptionCandidate candidate = new AdoptionCandidate(table);
            Optional<String> problem = candidate
                    .problem()
                    .or(() ->
                            catalog.find(database, table.name()).isEmpty() && taken.add(NameCheck.folded(table.name()))
                                    ? Optional.empty()
                                    : Optional.of("A table of this name is served already."));
            problem.ifPresentOrElse(
                    reason -> skipped.addObject().put("table", table.name()).put("reason", reason),
                    () -> candidates.put(table.name(), candidate));
        }
    }

    /** A junction is no table of its own, but a relation between two of the others. */
    private void relateCandidates() {
        List<AdoptionCandidate> links =
                candidates.values().stream().filter(this::isJunction).toList();
        candidates.values().removeAll(links);
        for (AdoptionCandidate candidate : candidates.values()) {
            candidate.found().references().forEach(reference -> relate(candidate, reference));
        }
        links.forEach(link -> join(link.found()));
    }

    /** Two columns, which are its key, and each of which refers to a table that is adopted with it. */
    private boolean isJunction(AdoptionCandidate candidate) {
        FoundTable table = candidate.found();
        return table.columns().size() == 2
                && table.key().size() == 2
                && table.references().size() == 2
                && table.references().stream()
                                .map(FoundReference::columns)
                                .distinct()
                                .count()
                        == 2
                && table.references().stream()
                        .allMatch(reference ->
                                candidates.containsKey(reference.target()) && leadsToKey(candidate, reference));
    }

    private boolean leadsToKey(AdoptionCandidate source, FoundReference reference) {
        if (reference.columns().size() != 1) {
            return false;
        }
        String key = reference.targetColumns().getFirst();
        AdoptionCandidate target = candidates.get(reference.target());
        Optional<ValueKind> kind = target != null
                ? target.kindOf(key).filter(_ -> target.found().key().equals(List.of(key)))
                : catalog.findDefinition(database, reference.target())
                        .map(TableDefinition::key)
                        .filter(columns ->
                                columns.size() == 1 && columns.getFirst().name().equals(key))
                        .map(columns -> columns.getFirst().kind());
        return kind.isPresent() && kind.equals(source.kindOf(reference.columns().getFirst()));
    }

    /** {@code album.artist_id} becomes the relation {@code artist}, which the artist sees as {@code album}. */
    private void relate(AdoptionCandidate source, FoundReference reference) {
        String table = source.found().name();
        String column = reference.columns().getFirst();
        Optional<String> name = leadsToKey(source, reference)
                ? source.claim(stem(column), column + "_" + reference.target(), column + "_record")
                : Optional.empty();
        if (name.isEmpty()) {
            warnings.accept(
                    "The foreign key of " + table + " on " + String.join(", ", reference.columns())
                            + " is served as plain columns: a relation needs one column that refers to the whole key of a served table.");
            return;
        }
        boolean impossible = reference.onDelete() == OnDelete.SET_NULL && !source.isNullable(column);
        source.addRelation()
                .put("propertyName", name.get())
                .put("type", source.isUnique(column) ? RelationDocument.ONE_TO_ONE : RelationDocument.MANY_TO_ONE)
                .put("targetTable", reference.target())
                .put("foreignKeyColumn", column)
                .put("onDelete", RelationDocument.apiName(impossible ? OnDelete.RESTRICT : reference.onDelete()))
                .put(
                        "inversePropertyName",
                        Optional.ofNullable(candidates.get(reference.target()))
                                .flatMap(target -> target.claim(table, table + "_by_" + name.get()))
                                .orElse(null));
    }

    /** The table of the first column owns the relation. */
    private void join(FoundTable junction) {
        FoundReference near = junction.references().getFirst();
        FoundReference far = junction.references().getLast();
        AdoptionCandidate owner = requireNonNull(candidates.get(near.target()));
        AdoptionCandidate target = requireNonNull(candidates.get(far.target()));
        String sourceColumn = near.columns().getFirst();
        String targetColumn = far.columns().getFirst();
        Optional<String> name = owner.claim(stem(targetColumn), junction.name(), junction.name() + "_" + targetColumn);
        if (name.isEmpty()) {
            skipped.addObject().put("table", junction.name()).put("reason", "No name is free for its relation.");
            return;
        }
        junctions.add(junction.name());
        owner.addRelation()
                .put("propertyName", name.get())
                .put("type", RelationDocument.MANY_TO_MANY)
                .put("targetTable", far.target())
                .put("junctionTableName", junction.name())
                .put("junctionSourceColumn", sourceColumn)
                .put("junctionTargetColumn", targetColumn)
                .put(
                        "inversePropertyName",
                        target.claim(stem(sourceColumn), junction.name()).orElse(null));
    }

    private static String stem(String column) {
        return KEY_SUFFIX.matcher(column).replaceFirst("");
    }
}
