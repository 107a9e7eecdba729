package dev.plinth.gateway.records;

import static dev.plinth.gateway.records.RecordParameters.PAGE;
import static dev.plinth.gateway.records.RecordParameters.PER_PAGE;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which page was asked for, and the envelope that a page of the collection style goes out in. */
public record Paging(int page, int perPage) {

    /** What {@link #reply} writes. */
    @Named("Paging")
    record PageBody(
            int page,
            int perPage,
            @Doc("-1 with `skipTotal`.") long totalItems,
            long totalPages,
            List<JsonNode> items,
            @OrNull String nextCursor) {}

    /** The shape of a {@link #reply} with these items. */
    public static Shape of(Shape item) {
        return new Shape.Enveloped(PageBody.class, "items", item);
    }

    public static Paging read(Parameters parameters) {
        return new Paging(parameters.integer(PAGE), parameters.integer(PER_PAGE));
    }

    public long offset() {
        return (long) (page - 1) * perPage;
    }

    public Reply reply(Page found) {
        long pages = found.filtered() == Page.NOT_COUNTED ? Page.NOT_COUNTED : Math.ceilDiv(found.filtered(), perPage);
        String opening = "{\"page\":" + page + ",\"perPage\":" + perPage + ",\"totalItems\":" + found.filtered()
                + ",\"totalPages\":" + pages + ",\"items\":";
        return Reply.enveloped(opening, found.items(), ",\"nextCursor\":" + quoted(found.nextCursor()) + "}");
    }

    /** A cursor is base64url, so it needs no escaping. */
    static String quoted(@Nullable String cursor) {
        return cursor == null ? "null" : '"' + cursor + '"';
    }
}
