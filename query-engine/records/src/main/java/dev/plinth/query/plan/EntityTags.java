package dev.plinth.query.plan;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.read.ColumnPath;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/**
 * A record's ETag: a hash of every column that the caller may read, whichever fields they selected. It leaves out
 * what is hidden from them, so that it reveals nothing.
 */
public final class EntityTags {
    private static final long FNV_OFFSET = 0xcbf29ce484222325L;
    private static final long FNV_PRIME = 0x100000001b3L;

    private final List<Part> parts = new ArrayList<>();

    private record Part(int cell, int guard, boolean encrypted) {}

    /** Adds the columns that it needs to what the plan selects. */
    public EntityTags(Access access, RecordPlan plan) {
        FieldAccess fields = access.fields(plan.table());
        for (Column column : plan.table().columns()) {
            Condition readable = fields.readable(column);
            if (column.kind() != ValueKind.VECTOR && !readable.isFalse()) {
                parts.add(new Part(
                        plan.projection().value(ColumnPath.of(column)),
                        plan.projection().guard(List.of(), readable),
                        column.encrypted()));
            }
        }
    }

    public String of(Object[] row) {
        long hash = FNV_OFFSET;
        for (Part part : parts) {
            Object value = RecordShape.passes(part.guard(), row) ? row[part.cell()] : null;
            hash = switch (value) {
                case null -> mix(hash, -1);
                case Long number -> mix(hash, number);
                case Instant instant -> mix(mix(hash, instant.getEpochSecond()), instant.getNano());
                case String sealed when part.encrypted() -> mix(hash, FieldCipher.identity(sealed));
                default -> mix(hash, value.toString());
            };
        }
        return '"' + HexFormat.of().toHexDigits(hash) + '"';
    }

    /** Whether an {@code If-Match} header names this tag. Quotes may be left off, and a proxy may have added {@code W/}. */
    public static boolean satisfies(String tag, String ifMatch) {
        String bare = tag.replace("\"", "");
        return Arrays.stream(ifMatch.split(","))
                .map(given -> given.strip().replace("W/", "").replace("\"", ""))
                .anyMatch(given -> given.equals("*") || given.equals(bare));
    }

    private static long mix(long hash, String text) {
        long mixed = mix(hash, text.length());
        for (int index = 0; index < text.length(); index++) {
            mixed = mix(mixed, text.charAt(index));
        }
        return mixed;
    }

    private static long mix(long hash, long value) {
        return (hash ^ value) * FNV_PRIME;
    }
}
