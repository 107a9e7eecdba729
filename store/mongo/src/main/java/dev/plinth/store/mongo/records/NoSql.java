package dev.plinth.store.mongo.records;

import dev.plinth.core.schema.Column;
import dev.plinth.store.Capability;
import dev.plinth.store.mongo.claim.MongoDeployment;
import dev.plinth.store.read.Reader;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlView;
import dev.plinth.store.view.SqlViews;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/** Refuses the SQL of views and of cron jobs. */
final class NoSql implements SqlViews, SqlStatements {
    @Override
    public List<Column> describe(SqlView view) {
        throw Capability.SQL_VIEWS.refusal(MongoDeployment.SERVER);
    }

    @Override
    public <T> T read(SqlView view, List<Column> columns, Duration timeout, Function<Reader, T> work) {
        throw Capability.SQL_VIEWS.refusal(MongoDeployment.SERVER);
    }

    @Override
    public void vet(List<SqlView> statements) {
        throw Capability.SQL_CRON.refusal(MongoDeployment.SERVER);
    }

    @Override
    public List<Long> run(List<SqlView> statements, Duration timeout) {
        throw Capability.SQL_CRON.refusal(MongoDeployment.SERVER);
    }
}
