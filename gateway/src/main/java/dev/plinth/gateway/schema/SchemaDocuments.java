package dev.plinth.gateway.schema;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.BodyValues.RecordKey;
import dev.plinth.core.http.ReceiverInput;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Examples;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Api.TextPattern;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Quantization;
import dev.plinth.core.schema.VectorOptions;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of tables, databases and migrations. The schema service reads and renders it. A definition is sent in part
 * and comes back whole, so none of its keys is required.
 */
final class SchemaDocuments {
    private SchemaDocuments() {}

    @Doc("A filter. Null is for admins only, and the empty string for anyone.")
    @AnyOf({String.class, ObjectNode.class})
    @OrNull
    interface Rule {}

    @Doc("The fields of each role; `*` stands for everyone else.")
    @AnyOf(FieldLists.class)
    @OrNull
    interface FieldsByRole {}

    interface FieldLists extends Map<String, List<String>> {}

    @Named("Rules")
    record TableRules(
            @Nullable Rule listRule,
            @Nullable Rule viewRule,
            @Nullable Rule createRule,
            @Nullable Rule updateRule,
            @Nullable Rule deleteRule,
            @Nullable FieldsByRole fieldRules,
            @Nullable FieldsByRole fieldEditRules) {}

    @Named("ColumnOptions")
    @Doc("Each type takes some of these.")
    record ColumnOptionsJson(
            @Nullable Integer length,
            @Nullable Integer precision,
            @Nullable Integer scale,
            @Nullable BigDecimal min,
            @Nullable BigDecimal max,
            @Nullable String pattern,
            @Choices({"email", "url"}) @Nullable String format,
            @Nullable Integer dimensions,
            @Nullable Metric metric,
            @Nullable Quantization quantization,
            VectorOptions.@Nullable IndexKind index,
            @Nullable Integer m,
            @Nullable Integer efConstruction,
            @Nullable Integer lists,
            @Range(min = 1, max = 2) @Nullable Integer levels,
            @Nullable Integer pca,
            @Nullable Double epsilon,
            @Nullable Integer shards,
            @Nullable Integer replicas,
            @Nullable Double targetRecall,
            @Nullable EmbedOptions embed) {}

    record EmbedOptions(List<String> from, @Nullable String model) {}

    record ColumnDefinition(
            @Nullable Long id,
            @Nullable String name,
            @Nullable ColumnType type,
            @OrNull @Nullable String description,
            @Nullable Boolean isPrimary,
            @Nullable Boolean isGenerated,
            @Nullable Boolean isNullable,
            @Nullable Boolean isUpdatable,
            @Nullable Boolean isPublished,
            @Nullable Boolean isEncrypted,
            @Nullable JsonNode defaultValue,

            @Doc("The options of its type, or the choices of an `enum` or an `array-select`.")
            @AnyOf({ColumnOptionsJson.class, String[].class})
            @OrNull
            @Nullable
            JsonNode options,

            @Nullable Rule readRule,
            @Nullable Rule writeRule,

            @Doc("Marks the two columns that the server keeps.") @Choices({"create", "update"}) @Nullable
            String timestampOf) {}

    record RelationDefinition(
            @Nullable Long id,
            @Nullable String propertyName,

            @Choices({"many-to-one", "one-to-many", "one-to-one", "many-to-many"}) @Nullable
            String type,

            @Doc("A name, an id or `{id}`.") @Nullable JsonNode targetTable,
            @Nullable String targetDatabase,
            @OrNull @Nullable String description,
            @OrNull @Nullable String inversePropertyName,

            @Doc("Marks the other side of this relation of the target.") @OrNull @Nullable
            String mappedBy,

            @Nullable Boolean isNullable,

            @Choices({"CASCADE", "RESTRICT", "SET NULL"}) @Nullable
            String onDelete,

            @Nullable String foreignKeyColumn,
            @Nullable String junctionTableName,
            @Nullable String junctionSourceColumn,
            @Nullable String junctionTargetColumn) {}

    @Doc("Either `sql`, or a saved list.")
    record ViewDefinition(
            String slug,
            @Nullable Rule rule,
            @Nullable String sql,
            @Nullable String filter,
            @Nullable String sort,
            @Nullable Integer page,
            @Nullable Integer perPage) {}

    record NamedView(String name, @JsonUnwrapped ViewDefinition view) {}

    record ViewList(List<NamedView> views) {}

    record TriggerDefinition(
            @Nullable Long id,
            @Nullable String name,

            @Choices({"create", "update", "delete", "*"}) @Nullable
            String action,

            @Nullable Boolean active,
            @JsonUnwrapped ReceiverInput receiver) {}

    record KeywordIndex(
            List<String> fields,
            @Nullable String language,
            @Nullable Integer shards,
            @Nullable Integer replicas) {}

    record Expiry(String column, @Nullable String after) {}

    @Named("TableDefinition")
    @Doc("In a PATCH, `columns` and `relations` are whole lists, so one that is left out is dropped.")
    @Examples("""
            {"name": "posts", "columns": [
              {"name": "id", "type": "int", "isPrimary": true, "isGenerated": true},
              {"name": "title", "type": "varchar"}]}""")
    record TableJson(
            @Nullable Long id,
            @Nullable String name,
            @OrNull @Nullable String description,
            @Nullable Boolean isSystem,
            @Nullable Boolean isAdopted,
            @Nullable Boolean isSingleRecord,
            @Nullable List<ColumnDefinition> columns,
            @Nullable List<RelationDefinition> relations,
            @Nullable List<List<String>> uniques,
            @Nullable List<List<String>> indexes,
            @Nullable List<ViewDefinition> views,
            @Nullable List<TriggerDefinition> triggers,
            @OrNull @Nullable KeywordIndex search,

            @AnyOf({Expiry.class, String.class}) @OrNull @Nullable
            JsonNode ttl,

            @JsonUnwrapped TableRules rules) {}

    /** @param warnings what the server found odd in a change that it made all the same */
    record TablesReply(
            int statusCode, List<TableJson> data, @Nullable List<String> warnings) {}

    record CollectionField(
            @AnyOf(RecordKey.class) @Nullable JsonNode id,
            @Nullable String name,

            @Choices({"text", "number", "bool", "email", "url", "date", "select", "json", "file", "relation", "vector"})
            @Nullable
            String type,

            @Nullable Boolean required,
            @Nullable FieldOptions options) {}

    record FieldOptions(
            @Nullable List<String> values,
            @Nullable Integer maxSelect,
            @Nullable Boolean onlyInt,
            @Nullable String toCollection,
            @AnyOf(RecordKey.class) @Nullable JsonNode collectionId,
            @Nullable Boolean cascadeDelete,
            @JsonUnwrapped ColumnOptionsJson column) {}

    @Examples("""
            {"name": "posts", "fields": [{"name": "title", "type": "text", "required": true}]}""")
    record CollectionDefinition(
            @Nullable Long id,
            @Nullable String name,
            @Choices("base") @Nullable String type,
            @Nullable Boolean system,
            @Nullable List<CollectionField> fields,
            @Doc("A synonym of `fields`.") @Nullable List<CollectionField> schema,
            @OrNull @Nullable KeywordIndex search,

            @AnyOf({ObjectNode.class, String.class}) @Nullable
            JsonNode options,

            @Nullable List<String> warnings,
            @JsonUnwrapped TableRules rules) {}

    record DatabaseDefinition(
            @TextPattern("^[A-Za-z0-9_-]+$") @Nullable String name,
            @OrNull @Nullable String description,

            @Doc("The roles that may enter; null for all.") @OrNull @Nullable
            List<String> roles) {}

    record SavedDatabase(
            long id,
            Instant created,
            Instant updated,
            @JsonUnwrapped DatabaseDefinition definition) {}

    record AdoptionRequest(@Doc("All by default.") @Nullable List<String> tables) {}

    record SkippedTable(String table, String reason) {}

    record AdoptionResult(
            List<String> adopted,
            List<String> junctions,
            List<SkippedTable> skipped,
            List<Map<String, String>> unsupportedColumns,
            @Nullable List<String> warnings) {}

    record MigrationSummary(
            String version,
            String name,
            @Choices({"applied", "pending"}) String status,
            Instant createdAt,
            @OrNull Instant appliedAt,
            @Nullable List<String> warnings) {}

    record MigrationContent(String version, String name, ObjectNode up, ObjectNode down, String yaml) {}

    record WholeMigration(
            @JsonUnwrapped MigrationSummary summary,
            @JsonUnwrapped MigrationContent content) {}

    record GeneratedMigration(
            boolean hasChanges, @JsonUnwrapped MigrationContent content) {}

    record MigrationStatus(
            @OrNull String currentVersion, boolean hasUnsavedChanges, List<String> applied, List<String> pending) {}

    @Doc(
            "With `name`, the changes since the last migration are stored as applied. With `yaml`, that is stored as pending.")
    record MigrationToSave(@Nullable String name, @Nullable String yaml) {}

    record ImportedMigrations(
            List<MigrationSummary> migrations, @Nullable List<String> warnings) {}
}
