package dev.plinth.core.contract.transfer;

import org.jspecify.annotations.Nullable;

/**
 * What the sender says about a file. Whatever is null is worked out from its content.
 *
 * @param mediaType a {@code Content-Type} header's value
 * @param headerRow the line that holds the column names, from 1
 * @param sheet the name of a workbook's sheet
 */
public record FileHints(
        @Nullable String mediaType,
        @Nullable String encoding,
        @Nullable String delimiter,
        @Nullable Integer headerRow,
        @Nullable String sheet,
        @Nullable DateOrder dateOrder,
        @Nullable DecimalMark decimal) {
    public static final FileHints NONE = new FileHints(null, null, null, null, null, null, null);

    public enum DateOrder {
        DMY,
        MDY,
        YMD
    }

    public enum DecimalMark {
        POINT,
        COMMA
    }
}
