package dev.plinth.gateway.graphql;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.access.Access;
import dev.plinth.gateway.graphql.schema.GeneratedSchema;
import dev.plinth.gateway.visibility.VisibilityKey;
import dev.plinth.gateway.visibility.VisibleSchema;
import graphql.language.Document;
import io.vertx.core.Vertx;
import io.vertx.core.shareddata.Shareable;
import java.time.Duration;
import java.util.Optional;

/** The schemas and validated documents in use, shared by every gateway verticle. Making one blocks. */
final class SchemaCache implements Shareable {
    /** Caffeine weighs in whole numbers: here tables, and characters of documents. */
    private static final int MOST_TABLES = 20_000;

    private static final int MOST_CHARACTERS = 1_000_000;
    private static final int WEIGHT_OF_ANY_ENTRY = 100;
    private static final Duration KEPT_UNUSED = Duration.ofMinutes(30);

    private final Cache<VisibilityKey, GeneratedSchema> schemas = Caffeine.newBuilder()
            .maximumWeight(MOST_TABLES)
            .weigher((VisibilityKey _, GeneratedSchema schema) ->
                    Math.min(MOST_TABLES / 4, WEIGHT_OF_ANY_ENTRY + schema.tableCount()))
            .expireAfterAccess(KEPT_UNUSED)
            .build();
    private final Cache<DocumentKey, Document> documents = Caffeine.newBuilder()
            .maximumWeight(MOST_CHARACTERS)
            .weigher((DocumentKey key, Document _) ->
                    WEIGHT_OF_ANY_ENTRY + key.query().length())
            .build();

    private record DocumentKey(VisibilityKey visibility, String query) {}

    /** A document that is valid under this schema. */
    record Prepared(GeneratedSchema schema, Document document) {}

    static SchemaCache of(Vertx vertx) {
        return vertx.sharedData()
                .<String, SchemaCache>getLocalMap(SchemaCache.class.getName())
                .computeIfAbsent("", _ -> new SchemaCache());
    }

    /** Does not block. */
    Optional<Prepared> ifPrepared(VisibilityKey visibility, String query) {
        GeneratedSchema schema = schemas.getIfPresent(visibility);
        Document document = documents.getIfPresent(new DocumentKey(visibility, query));
        return schema == null || document == null ? Optional.empty() : Optional.of(new Prepared(schema, document));
    }

    Prepared prepare(VisibilityKey visibility, Access access, String query) {
        GeneratedSchema schema = schema(visibility, access);
        return new Prepared(
                schema,
                documents.get(new DocumentKey(visibility, query), _ -> Documents.validated(schema.schema(), query)));
    }

    GeneratedSchema schema(VisibilityKey visibility, Access access) {
        schemas.asMap().keySet().removeIf(older -> older.version() < visibility.version());
        return schemas.get(visibility, _ -> new GeneratedSchema(VisibleSchema.of(access, visibility.database())));
    }
}
