package dev.plinth.store.mysql.sql;

import dev.plinth.store.mysql.sql.AdminSqlText.Piece;
import dev.plinth.store.view.ViewText;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The functions that an admin's SQL may call: those that read their arguments or the clock, or draw at random. */
final class AllowedFunctions {
    private static final Set<String> FUNCTIONS = words("""
            avg bit_and bit_or bit_xor count group_concat max min std stddev stddev_pop stddev_samp sum var_pop var_samp
            variance any_value grouping cume_dist dense_rank first_value lag last_value lead median nth_value ntile
            percent_rank percentile_cont percentile_disc rank row_number
            cast convert coalesce greatest if ifnull isnull least nullif
            abs acos asin atan atan2 ceil ceiling conv cos cot crc32 degrees exp floor ln log log10 log2 mod pi pow power
            radians rand round sign sin sqrt tan truncate
            ascii bin bit_length char char_length character_length concat concat_ws elt field find_in_set format
            from_base64 hex insert instr lcase left length locate lower lpad ltrim md5 mid octet_length ord position quote
            regexp_instr regexp_like regexp_replace regexp_substr repeat replace reverse right rpad rtrim sha1 sha2 soundex
            space strcmp substr substring substring_index to_base64 trim ucase unhex upper uuid
            adddate addtime convert_tz curdate current_date current_time current_timestamp curtime date date_add
            date_format date_sub datediff day dayname dayofmonth dayofweek dayofyear extract from_days from_unixtime hour
            last_day makedate maketime microsecond minute month monthname now period_add period_diff quarter sec_to_time
            second str_to_date subdate subtime time time_format time_to_sec timediff timestamp timestampadd timestampdiff
            to_char to_days to_seconds unix_timestamp utc_date utc_time utc_timestamp week weekday weekofyear year yearweek
            json_array json_array_append json_array_insert json_arrayagg json_contains json_contains_path json_depth
            json_extract json_insert json_keys json_length json_merge_patch json_merge_preserve json_object json_objectagg
            json_overlaps json_query json_quote json_remove json_replace json_search json_set json_table json_type
            json_unquote json_valid json_value""");

    /** Keywords and types that a parenthesis may follow. None can be a function's name without quotes. */
    private static final Set<String> SYNTAX = words("""
            all and any as between binary by case columns decimal distinct div else except exists from group having in
            intersect interval join lateral like not on or over regexp rlike row select some then union using value
            values varchar when where xor""");

    private static final Map<String, String> SQLITE_FUNCTIONS = Map.of(
            "strftime", "date_format(time, '%Y-%m-%d')",
            "datetime", "now(), or now() - interval 7 day",
            "julianday", "datediff(later, earlier)");

    private AllowedFunctions() {}

    /** @param index of a name that a parenthesis follows */
    static void requireHarmless(List<Piece> pieces, int index, ViewText.Refusal refusal) {
        Piece piece = pieces.get(index);
        String name = ViewText.fold(piece.token().text());
        boolean listed =
                piece.token().kind() == ViewText.Kind.WORD && (FUNCTIONS.contains(name) || SYNTAX.contains(name));
        if (piece.qualifier() == null && (listed || namesColumns(pieces, index))) {
            return;
        }
        throw refusal.because(
                SQLITE_FUNCTIONS.containsKey(name)
                        ? "calls SQLite's " + name + "(); in MySQL write " + SQLITE_FUNCTIONS.get(name)
                        : "calls " + name
                                + "(), but may call only built-in functions that work on their arguments alone");
    }

    /** As in {@code INTO t (a)}, {@code AS t (a)} and {@code WITH t (a) AS (}, where no expression can stand. */
    private static boolean namesColumns(List<Piece> pieces, int index) {
        int close = index + 2;
        while (close < pieces.size()
                && pieces.get(close).depth() > pieces.get(index).depth()) {
            close++;
        }
        return AdminSqlText.is(pieces, index - 1, "into", "as")
                || (AdminSqlText.is(pieces, close + 1, "as") && AdminSqlText.is(pieces, close + 2, "("));
    }

    private static Set<String> words(String list) {
        return Set.of(list.split("\\s+"));
    }
}
