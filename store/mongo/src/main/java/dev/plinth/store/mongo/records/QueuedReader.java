package dev.plinth.store.mongo.records;

import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.store.TableUse;
import dev.plinth.store.admission.Admission;
import dev.plinth.store.admission.StatementCanceller;
import dev.plinth.store.mongo.claim.MongoDeployment;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.function.Function;
import org.bson.types.ObjectId;

/** Lets each read wait its turn for a connection, and kills it when its client goes. */
record QueuedReader(
        MongoDeployment deployment, Admission admission, Commands commands, Function<Commands, Reader> readers)
        implements Reader {
    @Override
    public void admit(TableName table) {
        admission.admit(table);
    }

    @Override
    public Future<PartialResult> select(Select select, RowBudget budget) {
        return inTurn(select.table(), select.where(), TableUse.of(select), reader -> reader.select(select, budget));
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return inTurn(table, where, TableUse.of(table, where), reader -> reader.count(table, where));
    }

    @Override
    public Future<PartialResult> aggregate(Aggregation aggregation, RowBudget budget) {
        return inTurn(
                aggregation.table(),
                aggregation.where(),
                TableUse.of(aggregation),
                reader -> reader.aggregate(aggregation, budget));
    }

    private <T> Future<T> inTurn(Table table, Condition where, TableUse use, Function<Reader, Future<T>> read) {
        Cancellation cancellation = Trace.currentCancellation();
        return admission.read(table.tableName(), use, where, cancellation, () -> {
            if (cancellation == null) {
                return read.apply(readers.apply(commands));
            }
            String comment = "plinth " + new ObjectId();
            return new StatementCanceller(
                            deployment.vertx(), () -> deployment.own().kill(comment))
                    .watch(read.apply(readers.apply(commands.commented(comment))), cancellation);
        });
    }
}
