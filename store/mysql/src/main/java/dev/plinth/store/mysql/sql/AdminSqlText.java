package dev.plinth.store.mysql.sql;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Json;
import dev.plinth.store.mysql.connection.MySqlErrors;
import dev.plinth.store.sql.Sql;
import dev.plinth.store.view.ViewText;
import dev.plinth.store.view.ViewText.Kind;
import dev.plinth.store.view.ViewText.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An admin's SQL, cut into the pieces that are sent. The server shows no parse tree, so it is the form of what is sent
 * that keeps it from every table but its sources:
 *
 * <ul>
 *   <li>no connection has a database chosen, so a plain name finds no table and no stored function;
 *   <li>{@code a.b} is sent as {@code +a.b}, which is the same column, but a syntax error where a table would stand;
 *   <li>only listed functions may be called, and what the server could read in another way is refused.
 * </ul>
 *
 * Names are sent in lower case, since the server minds the case of aliases.
 */
public final class AdminSqlText {
    private static final Pattern SYMBOL_OR_NUMBER = Pattern.compile("[-+*/%<>=!&|^~(),]|\\d.*");
    private static final Pattern QUALIFIED_TABLE = Pattern.compile("near '\\+\"(.*?)\"\\.\"(.*?)\"");

    /**
     * A token, or a name with its qualifier.
     *
     * @param spaced whether space came before it
     * @param depth how many parentheses are open around it
     */
    record Piece(@Nullable Token qualifier, Token token, boolean spaced, int depth) {
        /** Whether this is one of the given keywords or symbols. */
        boolean is(String... syntax) {
            return qualifier == null && Stream.of(syntax).anyMatch(token::is);
        }

        boolean isPlainName() {
            return qualifier == null && token.isName();
        }

        /** Where only a column can stand. */
        String asColumn() {
            return Sql.quoteFolded(requireNonNull(qualifier).text()) + "."
                    + (token.isName() ? Sql.quoteFolded(token.text()) : "*");
        }

        String text() {
            if (qualifier != null) {
                return (token.isName() ? " +" : " ") + asColumn() + " ";
            }
            return (spaced ? " " : "")
                    + switch (token.kind()) {
                        case QUOTED_NAME -> Sql.quoteFolded(token.text());
                        case WORD -> ViewText.fold(token.text());
                        case SPACE, TEXT, OTHER -> token.text();
                    };
        }
    }

    private AdminSqlText() {}

    static List<Piece> vet(ViewText text, ViewText.Refusal refusal) {
        List<Piece> pieces = pieces(text.tokens());
        for (int index = 0; index < pieces.size(); index++) {
            requirePlain(pieces, index, refusal);
            if (pieces.get(index).token().isName() && is(pieces, index + 1, "(")) {
                AllowedFunctions.requireHarmless(pieces, index, refusal);
            }
        }
        return pieces;
    }

    /** Why the server refused it, in the admin's terms. */
    public static String complaint(Throwable failure) {
        String message = MySqlErrors.message(failure);
        Matcher table = QUALIFIED_TABLE.matcher(message);
        if (table.find()) {
            return "it reads " + table.group(1) + "." + table.group(2)
                    + ", but may name only this database's tables, without a schema, and _users";
        }
        return MySqlErrors.number(failure) == 1046 ? "a table that is not one of this database's" : message;
    }

    static boolean is(List<Piece> pieces, int index, String... syntax) {
        return index >= 0 && index < pieces.size() && pieces.get(index).is(syntax);
    }

    private static List<Piece> pieces(List<Token> tokens) {
        List<Piece> pieces = new ArrayList<>();
        int depth = 0;
        boolean spaced = false;
        for (Token token : tokens) {
            int count = pieces.size();
            if (token.kind() == Kind.SPACE) {
                spaced = true;
                continue;
            }
            depth -= token.is(")") ? 1 : 0;
            if ((token.isName() || token.is("*"))
                    && is(pieces, count - 1, ".")
                    && count > 1
                    && pieces.get(count - 2).isPlainName()) {
                pieces.removeLast();
                pieces.add(new Piece(pieces.removeLast().token(), token, true, depth));
            } else {
                pieces.add(new Piece(null, token, spaced, depth));
            }
            depth += token.is("(") ? 1 : 0;
            spaced = false;
        }
        return pieces;
    }

    /** To the server {@code 1a} is one name, {@code #} begins a comment, and {@code @} a variable. */
    private static void requirePlain(List<Piece> pieces, int index, ViewText.Refusal refusal) {
        Piece piece = pieces.get(index);
        String text = piece.token().text();
        boolean afterNumber = index > 0
                && !piece.spaced()
                && pieces.get(index - 1).token().kind() == Kind.OTHER
                && Character.isDigit(pieces.get(index - 1).token().text().charAt(0));
        if (piece.is(".")) {
            throw refusal.because("has a stray dot: write 0.5, and name a column as table.column at most");
        }
        if ((piece.token().kind() == Kind.OTHER
                        && !SYMBOL_OR_NUMBER.matcher(text).matches())
                || (afterNumber && piece.token().kind() == Kind.WORD)) {
            throw refusal.because("may not use " + Json.excerpt(TextNode.valueOf(text)) + " there on this database");
        }
        boolean beginsInsert = is(pieces, 0, "insert") && (index == 1 || (index == 2 && is(pieces, 1, "ignore")));
        if (piece.is("outfile", "dumpfile", "procedure") || (piece.is("into") && !beginsInsert)) {
            throw refusal.because("may not use " + text.toUpperCase(Locale.ROOT) + " there");
        }
    }
}
