package dev.plinth.query.read;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract.QueueRequest;
import dev.plinth.core.schema.Database;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.store.read.PageSize;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import io.vertx.core.Future;
import java.util.List;
import java.util.LongSummaryStatistics;

/** Lists the queues of other services in pages of bytes. Belongs to one verticle. */
public final class QueueLister {
    private final Reader reader;
    private final FieldCipher cipher;
    private final PageSizes sizes = new PageSizes();

    public QueueLister(Reader reader, FieldCipher cipher) {
        this.reader = reader;
        this.cipher = cipher;
    }

    public Future<Page> list(Access system, QueueRequest request) {
        return sizes.read(List.of(request.table(), request.queue()), size -> list(system, request, size));
    }

    private Future<Page> list(Access system, QueueRequest request, PageSize size) {
        Query asked = request.query();
        Query query =
                new Query(asked.filter(), asked.sort(), asked.selection(), 0, Math.min(asked.limit(), size.rows()));
        LongSummaryStatistics rows = new LongSummaryStatistics();
        return AnswerMemory.forPart()
                .during(memory -> new Lister(
                                new MeteredReader(reader, memory),
                                cipher,
                                system.limits(),
                                new RowBudget(PageSize.BYTES, rows))
                        .list(
                                system,
                                system.table(Database.DEFAULT, request.table()),
                                ListRequest.of(Scope.SYSTEM, request.table(), query)))
                .onSuccess(_ -> size.learn((int) rows.getCount(), rows.getSum()));
    }
}
