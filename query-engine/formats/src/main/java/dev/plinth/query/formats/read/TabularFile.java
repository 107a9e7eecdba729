package dev.plinth.query.formats.read;

import java.util.List;
import java.util.function.Consumer;

/** A file as named columns and rows, whatever its format. It can be read any number of times. */
public interface TabularFile {
    /** What a format's text cells can stand for. */
    enum Typing {
        /** Text is text, since the format has its own numbers, lists and objects. */
        TYPED,
        /** Text may spell a value of any type. */
        SPELLED,
        /** The same, in a file whose semicolons suggest that a point may separate thousands. */
        SPELLED_WITH_SEMICOLONS
    }

    /** The names as written, empty for a column that has none. Complete only once the rows have been read. */
    List<String> headers();

    Typing typing();

    /** Gives every row that is not blank, in order. */
    void read(Consumer<FileRow> rows);
}
