package dev.plinth.query.read;

import dev.plinth.core.access.Access;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Table;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.function.Function;

/** Reads for one answer, and charges every row to that answer's memory as it arrives. */
public record MeteredReader(Reader reader, AnswerMemory memory) implements Reader {
    /** Gives the work a reader for one answer, whose memory is free again when the work has ended. */
    public static <T> Future<T> forAnswer(Reader reader, Access access, Function<MeteredReader, Future<T>> work) {
        return AnswerMemory.forCaller(access).during(memory -> work.apply(new MeteredReader(reader, memory)));
    }

    /** For a step whose rows are dropped before the answer is made. */
    public <T> Future<T> briefly(Function<Reader, Future<T>> step) {
        return AnswerMemory.forPart().during(part -> step.apply(new MeteredReader(reader, part)));
    }

    @Override
    public Future<PartialResult> select(Select select, RowBudget budget) {
        return reader.select(select, charged(budget));
    }

    @Override
    public Future<Long> count(Table table, Condition where) {
        return reader.count(table, where);
    }

    @Override
    public Future<PartialResult> aggregate(Aggregation aggregation, RowBudget budget) {
        return reader.aggregate(aggregation, charged(budget));
    }

    private RowBudget charged(RowBudget budget) {
        return new RowBudget(budget.pageBytes(), budget.charge().andThen(memory::charge));
    }
}
