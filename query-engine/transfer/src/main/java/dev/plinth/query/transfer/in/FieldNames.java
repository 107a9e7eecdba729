package dev.plinth.query.transfer.in;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.text.MarkRuns;
import dev.plinth.query.formats.cell.FileSurvey;
import dev.plinth.query.formats.read.Warnings;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the field that a header means, forgiving letter case, spaces and punctuation where no doubt results. */
final class FieldNames {
    private static final Pattern IGNORED = Pattern.compile("[^\\p{L}\\p{M}\\p{N}]+");

    private final Table table;
    private final Set<String> exact = new HashSet<>();
    private final Map<String, Set<String>> byDescription = new HashMap<>();
    private final Map<String, Set<String>> byLooseName = new HashMap<>();

    FieldNames(Access access, Table table) {
        this.table = table;
        FieldAccess fields = access.fields(table);
        for (Column column : table.columns()) {
            boolean password = SystemTables.isAccounts(table) && column.name().equals(SystemTables.PASSWORD);
            if (password || fields.column(column.name()).isPresent()) {
                add(column.name());
                if (column.description() != null) {
                    byDescription
                            .computeIfAbsent(column.description(), _ -> new HashSet<>())
                            .add(column.name());
                }
            }
        }
        table.links().stream()
                .map(Link::name)
                .filter(name -> fields.link(name).isPresent())
                .forEach(this::add);
    }

    /** A table that an import made has that file's headers as its columns' descriptions, so those match too. */
    Optional<String> find(String header) {
        String name = header.strip();
        return only(byDescription.get(name))
                .filter(_ -> !exact.contains(name))
                .or(() -> Optional.of(name).filter(exact::contains))
                .or(() -> only(byLooseName.get(loose(name))));
    }

    /** The field for each column of the file that has one, by position. */
    Map<Integer, String> match(FileSurvey survey, boolean ignoreUnknown, Warnings warnings) {
        Map<Integer, String> fields = new LinkedHashMap<>();
        List<String> headers = survey.file().headers();
        for (int index = 0; index < headers.size(); index++) {
            String header = headers.get(index);
            if (header.isEmpty() && survey.column(index).isEmpty()) {
                continue;
            }
            Optional<String> field = find(header);
            String place = "Column " + (index + 1) + " (" + Json.excerpt(TextNode.valueOf(header)) + ")";
            if (field.isPresent() && fields.containsValue(field.get())) {
                throw ErrorCode.INVALID_FILE
                        .because(place + " is the second for the field " + field.get() + ". Remove or rename one.")
                        .with("column", index + 1);
            } else if (field.isPresent()) {
                fields.put(index, field.get());
            } else if (ignoreUnknown) {
                warnings.add(place + " was left out.");
            } else {
                throw ErrorCode.UNKNOWN_FIELD
                        .because(place + " is no field of " + table.name()
                                + ". Rename it, or give ignoreUnknown=true to leave it out.")
                        .with("field", header)
                        .with("column", index + 1);
            }
        }
        if (fields.isEmpty() && !headers.isEmpty()) {
            throw ErrorCode.UNKNOWN_FIELD.because("No column of the file is a field of " + table.name() + ".");
        }
        return fields;
    }

    private void add(String name) {
        exact.add(name);
        if (!loose(name).isEmpty()) {
            byLooseName.computeIfAbsent(loose(name), _ -> new HashSet<>()).add(name);
        }
    }

    private static Optional<String> only(@Nullable Set<String> names) {
        return names != null && names.size() == 1 ? names.stream().findFirst() : Optional.empty();
    }

    private static String loose(String name) {
        return IGNORED.matcher(MarkRuns.normalize(name, Normalizer.Form.NFKC))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }
}
