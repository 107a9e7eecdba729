package dev.plinth.core.schema;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;

/** A named query that is listed like a table. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
public sealed interface View {
    String slug();

    /** Null to read as the caller; otherwise who may use the view, which then reads unfiltered. */
    @Nullable
    String rule();

    /** List parameters, spelled as in a request. */
    record Saved(
            String slug,
            @Nullable String rule,
            @Nullable String filter,
            @Nullable String sort,
            @Nullable Integer page,
            @Nullable Integer perPage)
            implements View {}

    /** One SELECT in the database's dialect. */
    record Sql(String slug, @Nullable String rule, String sql) implements View {}
}
