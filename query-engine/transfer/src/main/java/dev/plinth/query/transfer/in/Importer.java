package dev.plinth.query.transfer.in;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.transfer.FileHints;
import dev.plinth.core.contract.transfer.ImportRequest;
import dev.plinth.core.contract.transfer.ImportStatus;
import dev.plinth.core.contract.transfer.ImportStatus.Phase;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.settings.Limits;
import dev.plinth.query.formats.cell.FileSurvey;
import dev.plinth.query.formats.read.FileOpener;
import dev.plinth.query.formats.read.TabularFile;
import dev.plinth.query.formats.read.Warnings;
import dev.plinth.query.write.Transactions;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** The steps of an import: survey the file, make the table if asked to, match columns to fields, write. */
public final class Importer {
    private static final String USUAL_VECTOR_FIELD = "embedding";

    private final Bus bus;
    private final Transactions transactions;
    private final Catalogs catalogs;
    private final Limits limits;

    public Importer(Bus bus, Transactions transactions, Catalogs catalogs, Limits limits) {
        this.bus = bus;
        this.transactions = transactions;
        this.catalogs = catalogs;
        this.limits = limits;
    }

    /** Refuses a caller who could write no row, whatever the file holds. Gives nothing for a table to be made. */
    public static Optional<Table> authorise(Access access, ImportRequest request) {
        String database = request.scope().database();
        if (request.create() && access.catalog().find(database, request.table()).isEmpty()) {
            access.caller().requireAdmin("create tables");
            access.catalog().requireDatabase(database);
            return Optional.empty();
        }
        Table table = access.table(database, request.table());
        if (!request.update() || !access.isOpen(table, Action.UPDATE)) {
            access.require(table, Action.CREATE);
        }
        return Optional.of(table);
    }

    /** Blocks. */
    public ImportStatus run(ImportRequest request, Path path, ImportProgress progress) {
        return catalogs.with(catalog -> {
            Access access = access(catalog, request);
            Job job = new Job(request, path, progress, new Warnings());
            return authorise(access, request)
                    .map(table -> intoExisting(job, access, table))
                    .orElseGet(() -> intoNew(job));
        });
    }

    private ImportStatus intoExisting(Job job, Access access, Table table) {
        FieldNames names = new FieldNames(access, table);
        FileSurvey survey = survey(job, header -> names.find(header).isPresent(), vectorField(table));
        return write(
                job, access, table, survey, names.match(survey, job.request().ignoreUnknown(), job.warnings()));
    }

    /** A schema change is a transaction of its own, so the table is dropped again if its rows are refused. */
    private ImportStatus intoNew(Job job) {
        FileSurvey survey = survey(job, _ -> false, USUAL_VECTOR_FIELD);
        InferredTable inferred = new InferredTable(survey, job.warnings());
        NewTable made = NewTable.create(
                bus, job.request().scope(), inferred.definition(job.request().table()));
        try {
            return catalogs.with(catalog -> {
                Access access = access(catalog, job.request());
                Table table = access.table(
                        job.request().scope().database(), job.request().table());
                return write(job, access, table, survey, inferred.fields());
            });
        } catch (RuntimeException refusal) {
            made.dropIfEmpty();
            throw refusal;
        }
    }

    private static String vectorField(Table table) {
        List<Column> vectors = table.columns().stream()
                .filter(column -> column.kind() == ValueKind.VECTOR)
                .toList();
        return vectors.size() == 1 ? vectors.getFirst().name() : USUAL_VECTOR_FIELD;
    }

    private FileSurvey survey(Job job, Predicate<String> isField, String vectorField) {
        FileHints hints = job.request().hints();
        job.progress().report(Phase.READING, 0, 0);
        TabularFile file = new FileOpener(hints, limits, isField, vectorField, job.warnings()).open(job.path());
        return FileSurvey.of(file, hints, rows -> job.progress().report(Phase.READING, rows, 0));
    }

    private ImportStatus write(Job job, Access access, Table table, FileSurvey survey, Map<Integer, String> fields) {
        RecordMapping mapping = new RecordMapping(access, table, survey, fields, job.warnings());
        boolean update = job.request().update();
        if (update && survey.rows() > 0 && !mapping.hasKey() && !job.request().create()) {
            throw ErrorCode.INVALID_FILE.because(
                    "onConflict=update finds records by their key, so the file needs a column for "
                            + table.key().stream().map(Column::name).collect(joining(" and ")) + ".");
        }
        new RowImport(access, mapping, survey, update, job.progress()).run(transactions);
        return new ImportStatus(
                Phase.DONE, survey.rows(), survey.rows(), job.warnings().list());
    }

    private Access access(Catalog catalog, ImportRequest request) {
        return new Access(catalog, request.scope().caller(), limits, bus.clock().instant());
    }

    private record Job(ImportRequest request, Path path, ImportProgress progress, Warnings warnings) {}

    /** The catalog, for code that blocks. */
    public interface Catalogs {
        /** As {@link CatalogFollower#with}: work that fails for a stale catalog is done again under a newer one. */
        <T> T with(Function<Catalog, T> work);
    }
}
