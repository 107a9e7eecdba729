package dev.plinth.core.body;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.settings.Limits;
import org.jspecify.annotations.Nullable;

/** Kinds of value that many bodies have. Each is a named schema. */
public final class BodyValues {
    private BodyValues() {}

    /** For {@code @AnyOf}. The query engine reads a vector, since it knows the column. */
    @Named("Vector")
    @AnyOf(float[].class)
    public interface VectorJson {}

    /** For {@code @AnyOf}: a filter in either of its forms. */
    @Named("Filter")
    @AnyOf({String.class, ObjectNode.class})
    public interface FilterJson {
        static Filter parse(@Nullable JsonNode given, Limits limits) {
            return Filters.parse(given == null ? MissingNode.getInstance() : given, limits);
        }
    }

    /** For {@code @AnyOf}: a record's id in a reply. */
    @AnyOf({String.class, long.class})
    public interface RecordKey {}

    /**
     * A record's id in a request.
     *
     * @param json as it was sent
     */
    @Named("RecordId")
    @Doc("The parts of a composite key may be an array.")
    @AnyOf({String.class, long.class, JsonNode[].class})
    public record GivenId(JsonNode json, String text) {}

    /** Names that were sent as an array, or as one string with commas. */
    @Named("Names")
    @AnyOf({String.class, String[].class})
    public record NameList(String joined) {}
}
