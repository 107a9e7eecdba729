package dev.plinth.query.search;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.access.Access;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.query.read.Presenter;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;

/** Answers one search, of one table or of several. */
public final class Searcher {
    private final SearchContext engine;
    private final Presenter presenter;

    public Searcher(SearchContext engine, Presenter presenter) {
        this.presenter = presenter;
        this.engine = engine;
    }

    public Future<SearchContract.Answer> search(Access access, Table table, SearchContract.OfTable request) {
        Search search = request.search();
        requireRoom(access.limits(), search, Math.max(1, search.vectors().size()));
        return new TableSearch(engine, presenter, access, table, search, request.rendering())
                .run()
                .compose(answers -> answer(out -> {
                    if (search.batch()) {
                        writeBatches(answers, out);
                    } else {
                        SearchResult.write(answers.getFirst(), false, out);
                    }
                }));
    }

    public Future<SearchContract.Answer> searchAll(Access access, SearchContract.OfTables request) {
        Search search = request.search();
        requireRoom(access.limits(), search, request.tables().size());
        List<TableSearch> searches = request.tables().stream()
                .map(name -> access.table(request.scope().database(), name))
                .map(table -> new TableSearch(
                        engine,
                        presenter,
                        access,
                        table,
                        narrowed(search, new SearchableColumns(access, table)),
                        request.rendering()))
                .toList();
        return Future.all(searches.stream().map(TableSearch::run).toList()).compose(answers -> {
            List<SearchResult> best = answers.<List<List<SearchResult>>>list().stream()
                    .flatMap(answer -> answer.getFirst().stream())
                    .sorted(Comparator.comparingDouble(
                            result -> -result.scored().share()))
                    .limit(search.limit())
                    .toList();
            return answer(out -> SearchResult.write(best, true, out));
        });
    }

    /** A table that has only one of the two kinds of index is searched by that one. */
    private static Search narrowed(Search search, SearchableColumns table) {
        if (!search.hasVector() || search.query() == null || table.hasVectors() == table.hasKeywords()) {
            return search;
        }
        return table.hasVectors() ? search.withoutKeywords() : search.withoutVector();
    }

    private static void requireRoom(Limits limits, Search search, int answers) {
        if (search.limit() > limits.perPage()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "A search may give at most " + limits.perPage() + " records (MAX_PER_PAGE).");
        }
        if ((long) search.limit() * answers > limits.responseRows()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("Together the searches could give more than " + limits.responseRows()
                    + " records (MAX_RESPONSE_ROWS).");
        }
    }

    private static void writeBatches(List<List<SearchResult>> answers, JsonGenerator out) throws IOException {
        out.writeStartObject();
        out.writeArrayFieldStart("batches");
        for (List<SearchResult> results : answers) {
            SearchResult.write(results, false, out);
        }
        out.writeEndArray();
        out.writeEndObject();
    }

    private Future<SearchContract.Answer> answer(Json.Content content) {
        AnswerMemory memory = presenter.reader().memory();
        return memory.rendering(() -> new SearchContract.Answer(memory.render(content)));
    }
}
