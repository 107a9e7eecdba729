package dev.plinth.query.formats.read;

import java.util.function.Predicate;

/** Rows of cells in which the header is a row like any other. */
interface Grid {
    /** How many rows at the top are looked at to tell a file's layout. */
    int SAMPLE_ROWS = 50;

    /** Gives rows, blank ones too, for as long as {@code rows} answers true. */
    void scan(Predicate<FileRow> rows);

    TabularFile.Typing typing();

    /** Whether a row that ends early has lost cells, and has not merely left out empty ones. */
    boolean spellsEveryCell();
}
