package dev.plinth.core.changes;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Table;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One committed change, as it is stored and carried; {@link Change} reads it.
 *
 * @param position its place among its table's events, which are numbered from 1 with no holes
 */
public record ChangeEvent(long position, String json) {
    private static final Pattern ID = Pattern.compile("(\\d{1,18})-(\\d{1,18})");

    /** The id that clients know a position by. It never changes, and no other table's event has it. */
    public static String id(long tableId, long position) {
        return tableId + "-" + position;
    }

    /** The position that a client's id stands for; {@code 0} is the beginning. */
    public static long positionOf(Table table, String id) {
        Matcher parts = ID.matcher(id.equals("0") ? id(table.id(), 0) : id);
        if (!parts.matches()) {
            throw ErrorCode.INVALID_REQUEST.because("\"since\" must be an event's id or a subscription's position.");
        }
        if (Long.parseLong(parts.group(1)) != table.id()) {
            throw ErrorCode.GAP.because("That event is not one of " + table.name()
                    + ". Read the records again, and subscribe without \"since\".");
        }
        return Long.parseLong(parts.group(2));
    }
}
