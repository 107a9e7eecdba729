package dev.plinth.query.hooks;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract.GetRequest;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.filter.PathSyntax;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.read.Lister;
import dev.plinth.query.read.MeteredReader;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a script's database call into the request that a client would make, and the reply into what it gets. */
final class DataCalls {
    private static final Rendering RENDERING = new Rendering(Rendering.Layout.EXPANDED, false);
    private static final Set<String> OPTIONS = Set.of("filter", "sort", "page", "perPage", "fields", "expand");
    private static final int DEFAULT_PER_PAGE = 30;

    private DataCalls() {}

    static Future<DataCall.Result> read(Reader reader, FieldCipher cipher, Access access, DataCall call) {
        return MeteredReader.forAnswer(
                reader,
                access,
                metered -> read(new Lister(metered, cipher, access.limits()), metered.memory(), access, call));
    }

    private static Future<DataCall.Result> read(Lister lister, AnswerMemory memory, Access access, DataCall call) {
        Table table = access.table(call.scope().database(), call.table());
        Selection selection = selection(call.options());
        if (call.operation() == DataCall.Operation.GET) {
            return lister.get(
                            access, table, new GetRequest(call.scope(), call.table(), call.id(), selection, RENDERING))
                    .compose(found ->
                            memory.rendering(() -> new DataCall.Result(memory.parse(found.json(), JsonNode.class))));
        }
        int page = count(call.options(), "page", 1);
        int perPage = count(call.options(), "perPage", DEFAULT_PER_PAGE);
        Query query = new Query(
                Filters.parse(call.options().path("filter"), access.limits()),
                SortKey.parse(text(call.options(), "sort")),
                selection,
                (long) (page - 1) * perPage,
                perPage);
        ListRequest request = new ListRequest(
                call.scope(), call.table(), query, null, null, Set.of(ListRequest.Count.FILTERED), RENDERING);
        return lister.list(access, table, request)
                .compose(found -> memory.rendering(() -> new DataCall.Result(Json.object()
                        .put("page", page)
                        .put("perPage", perPage)
                        .put("totalItems", found.filtered())
                        .put("totalPages", Math.ceilDiv(found.filtered(), perPage))
                        .set("items", memory.parse(found.items(), JsonNode.class)))));
    }

    static WriteRequest write(DataCall call) {
        Selection selection = selection(call.options());
        Write write = switch (call.operation()) {
            case CREATE -> new Write.Create(call.table(), call.values(), selection);
            case UPDATE -> new Write.Update(call.table(), call.id(), call.values(), null, selection);
            case DELETE -> new Write.Delete(call.table(), call.id(), null);
            case LIST, GET -> throw new IllegalArgumentException(call.operation() + " is no write");
        };
        return new WriteRequest(call.scope(), List.of(write), false, RENDERING, null);
    }

    static DataCall.Result result(WriteReply reply) {
        byte[] record = requireNonNull(reply.outcomes().getFirst().record()).json();
        try (AnswerMemory memory = AnswerMemory.forPart()) {
            return new DataCall.Result(memory.parse(record, JsonNode.class));
        }
    }

    private static Selection selection(ObjectNode options) {
        options.fieldNames().forEachRemaining(name -> {
            if (!OPTIONS.contains(name)) {
                throw ErrorCode.INVALID_REQUEST.because("There is no option " + Json.excerpt(TextNode.valueOf(name))
                        + "; there are filter, sort, page, perPage, fields and expand.");
            }
        });
        List<String> fields = PathSyntax.list(text(options, "fields")).stream()
                .map(field -> String.join(".", PathSyntax.path(field)))
                .toList();
        return new Selection(
                fields.isEmpty() ? Selection.DEFAULT.fields() : fields,
                expansions(PathSyntax.list(text(options, "expand")).stream()
                        .map(PathSyntax::path)
                        .toList()));
    }

    private static List<Selection.Expansion> expansions(List<List<String>> paths) {
        Map<String, List<List<String>>> byRelation = new LinkedHashMap<>();
        paths.stream()
                .filter(path -> !path.isEmpty())
                .forEach(path -> byRelation
                        .computeIfAbsent(path.getFirst(), _ -> new ArrayList<>())
                        .add(path.subList(1, path.size())));
        return byRelation.entrySet().stream()
                .map(relation -> new Selection.Expansion(
                        relation.getKey(),
                        relation.getKey(),
                        Query.of(new Selection(Selection.DEFAULT.fields(), expansions(relation.getValue())))))
                .toList();
    }

    private static @Nullable String text(ObjectNode options, String name) {
        if (options.hasNonNull(name) && !options.get(name).isTextual()) {
            throw ErrorCode.INVALID_REQUEST.because("The option " + name + " must be a string.");
        }
        return options.path(name).textValue();
    }

    private static int count(ObjectNode options, String name, int fallback) {
        JsonNode given = options.path(name);
        if (options.hasNonNull(name) && (!given.isInt() || given.intValue() < 1)) {
            throw ErrorCode.INVALID_REQUEST.because("The option " + name + " must be a whole number from 1.");
        }
        return given.asInt(fallback);
    }
}
