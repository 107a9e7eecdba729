package dev.plinth.gateway.graphql.schema;

import dev.plinth.gateway.visibility.VisibleTable;
import java.util.regex.Pattern;

/**
 * The names that a table brings. Each generated name ends in a suffix of its own, and a table whose name could be
 * taken for one gets a trailing underscore, so that no choice of table names can collide.
 */
final class GraphQlNames {

    private static final Pattern RESERVED_QUERY = Pattern.compile(".*_(by_id|aggregate|search)_*");

    private static final Pattern RESERVED_TYPE = Pattern.compile("(Query|Mutation|Subscription|PageMeta|"
            + String.join("|", ExactScalars.names()) + "|.*_(Page|Input|Hits?|Change))_*");

    private GraphQlNames() {}

    static String recordType(VisibleTable table) {
        return clearOf(RESERVED_TYPE, table.identifier());
    }

    static String pageType(VisibleTable table) {
        return table.identifier() + "_Page";
    }

    static String changeType(VisibleTable table) {
        return table.identifier() + "_Change";
    }

    static String hitType(VisibleTable table) {
        return table.identifier() + "_Hit";
    }

    static String inputType(VisibleTable table) {
        return table.identifier() + "_Input";
    }

    static String rootField(RootField.Kind kind, VisibleTable table) {
        String name = table.identifier();
        return switch (kind) {
            case LIST -> clearOf(RESERVED_QUERY, name);
            case BY_ID -> name + "_by_id";
            case AGGREGATE -> name + "_aggregate";
            case CHANGES -> name + "_changes";
            case SEARCH -> name + "_search";
            case CREATE -> "create_" + name;
            case UPDATE -> "update_" + name;
            case DELETE -> "delete_" + name;
        };
    }

    private static String clearOf(Pattern reserved, String name) {
        return reserved.matcher(name).matches() ? name + "_" : name;
    }
}
