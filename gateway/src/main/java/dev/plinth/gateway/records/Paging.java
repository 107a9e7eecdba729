package dev.plinth.gateway.records;

import dev.plinth.core.contract.records.Page;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import org.jspecify.annotations.Nullable;

/** Which page was asked for, and the envelope that a page of the collection style goes out in. */
public record Paging(int page, int perPage) {
    private static final int DEFAULT_PER_PAGE = 30;

    public static Paging read(Parameters parameters) {
        return new Paging(parameters.integer("page", 1, 1), parameters.integer("perPage", DEFAULT_PER_PAGE, 1));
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
