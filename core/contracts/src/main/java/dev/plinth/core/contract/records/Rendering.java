package dev.plinth.core.contract.records;

/** How records are written as JSON. */
public record Rendering(Layout layout, boolean bigNumbersAsText) {
    /** For services that read what they asked for. */
    public static final Rendering PLAIN = new Rendering(Layout.NESTED, false);

    public enum Layout {
        /** A relation shows as its id, and what is expanded sits under {@code expand}. */
        EXPANDED,
        /** Related records nest in place, with only their key unless more is selected. */
        NESTED
    }
}
