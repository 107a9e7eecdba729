package dev.plinth.core.contract.records;

import java.util.List;

/**
 * What to show of each record.
 *
 * @param fields columns, and relations to show as ids; {@link #ALL} stands for those that a record shows by default
 */
public record Selection(List<String> fields, List<Expansion> expansions) {
    public static final String ALL = "*";
    public static final Selection DEFAULT = new Selection(List.of(ALL), List.of());
    public static final Selection NOTHING = new Selection(List.of(), List.of());

    /**
     * Related records to show whole. The query's paging counts for each parent.
     *
     * @param key the name that they appear under; GraphQL may ask for one relation under several
     */
    public record Expansion(String key, String relation, Query query) {}
}
