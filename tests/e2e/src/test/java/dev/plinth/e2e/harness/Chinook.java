package dev.plinth.e2e.harness;

import java.util.List;
import java.util.regex.Pattern;

/** What the tests know of the data set {@code chinook}. */
public final class Chinook {
    /** In an order in which they can be imported. */
    public static final List<String> TABLES = List.of(
            "Artist",
            "Album",
            "Genre",
            "MediaType",
            "Track",
            "Playlist",
            "PlaylistTrack",
            "Employee",
            "Customer",
            "Invoice",
            "InvoiceLine");

    /** A line of its {@code ANSWERS.md}: a table, a filter, and the number of rows. */
    public static final Pattern ANSWER = Pattern.compile("(?m)^\\| (\\w+) \\| `(.+)` \\| (\\d+) \\|$");

    private Chinook() {}
}
