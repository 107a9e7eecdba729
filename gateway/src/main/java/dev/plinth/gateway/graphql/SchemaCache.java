package dev.plinth.gateway.graphql;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.access.Access;
import dev.plinth.gateway.graphql.schema.GeneratedSchema;
import dev.plinth.gateway.outline.Outline;
import dev.plinth.gateway.outline.Viewpoint;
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

    private final Cache<Viewpoint, GeneratedSchema> schemas = Caffeine.newBuilder()
            .maximumWeight(MOST_TABLES)
            .weigher((Viewpoint _, GeneratedSchema schema) ->
                    Math.min(MOST_TABLES / 4, WEIGHT_OF_ANY_ENTRY + schema.tableCount()))
            .expireAfterAccess(KEPT_UNUSED)
            .build();
    private final Cache<DocumentKey, Document> documents = Caffeine.newBuilder()
            .maximumWeight(MOST_CHARACTERS)
            .weigher((DocumentKey key, Document _) ->
                    WEIGHT_OF_ANY_ENTRY + key.query().length())
            .build();

    private record DocumentKey(Viewpoint viewpoint, String query) {}

    /** A document that is valid under this schema. */
    record Prepared(GeneratedSchema schema, Document document) {}

    static SchemaCache of(Vertx vertx) {
        return vertx.sharedData()
                .<String, SchemaCache>getLocalMap(SchemaCache.class.getName())
                .computeIfAbsent("", _ -> new SchemaCache());
    }

    /** Does not block. */
    Optional<Prepared> ifPrepared(Viewpoint viewpoint, String query) {
        GeneratedSchema schema = schemas.getIfPresent(viewpoint);
        Document document = documents.getIfPresent(new DocumentKey(viewpoint, query));
        return schema == null || document == null ? Optional.empty() : Optional.of(new Prepared(schema, document));
    }

    Prepared prepare(Viewpoint viewpoint, Access access, String query) {
        GeneratedSchema schema = schema(viewpoint, access);
        return new Prepared(
                schema,
                documents.get(new DocumentKey(viewpoint, query), _ -> Documents.validated(schema.schema(), query)));
    }

    GeneratedSchema schema(Viewpoint viewpoint, Access access) {
        schemas.asMap().keySet().removeIf(older -> older.version() < viewpoint.version());
        return schemas.get(viewpoint, _ -> new GeneratedSchema(Outline.of(access, viewpoint.database())));
    }
}
