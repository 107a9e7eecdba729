package dev.plinth.core.contract.records;

import org.jspecify.annotations.Nullable;

/**
 * One page of a view, with list parameters on top.
 *
 * @param list its paging is replaced by {@code page} and {@code perPage}, or where those are absent by the view's own
 */
public record ViewRequest(
        String slug,
        ListRequest list,
        @Nullable Integer page,
        @Nullable Integer perPage) {
    /** The page that was served. */
    public record Reply(int page, int perPage, Page found) {}
}
