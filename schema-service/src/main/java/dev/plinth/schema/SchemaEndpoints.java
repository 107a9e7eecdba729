package dev.plinth.schema;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.schema.MigrationContract;
import dev.plinth.core.contract.schema.SchemaContract;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.schema.adoption.AdoptionApi;
import dev.plinth.schema.api.DatabasesApi;
import dev.plinth.schema.api.DocumentFormat;
import dev.plinth.schema.api.TablesApi;
import dev.plinth.schema.api.ViewsApi;
import dev.plinth.schema.change.CatalogCache;
import dev.plinth.schema.change.SchemaChangeRunner;
import dev.plinth.schema.edit.CatalogEditor;
import dev.plinth.schema.migration.MigrationsApi;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Which code answers each of the admins' endpoints. */
final class SchemaEndpoints {
    private final Map<Endpoint<SchemaRequest, SchemaReply>, Function<SchemaRequest, SchemaReply>> answers =
            new HashMap<>();

    SchemaEndpoints(CatalogCache catalogs, SchemaChangeRunner changes, CatalogEditor editor) {
        add(SchemaContract.TABLES, new TablesApi(DocumentFormat.TABLE, catalogs, changes, editor));
        add(SchemaContract.COLLECTIONS, new TablesApi(DocumentFormat.COLLECTION, catalogs, changes, editor));
        add(new ViewsApi(catalogs, changes, editor));
        add(new DatabasesApi(catalogs, changes, editor));
        add(new MigrationsApi(changes, editor));
        answers.put(SchemaContract.ADOPT, new AdoptionApi(changes, editor)::adopt);
    }

    /** Each answer blocks. */
    void forEach(BiConsumer<Endpoint<SchemaRequest, SchemaReply>, Function<SchemaRequest, SchemaReply>> action) {
        answers.forEach(action);
    }

    private void add(SchemaContract.Tables contract, TablesApi tables) {
        answers.put(contract.list(), tables::list);
        answers.put(contract.get(), tables::get);
        answers.put(contract.create(), tables::create);
        answers.put(contract.alter(), tables::alter);
        answers.put(contract.drop(), tables::drop);
    }

    private void add(ViewsApi views) {
        answers.put(SchemaContract.LIST_VIEWS, views::list);
        answers.put(SchemaContract.DROP_VIEW, views::drop);
    }

    private void add(DatabasesApi databases) {
        answers.put(SchemaContract.LIST_DATABASES, _ -> databases.list());
        answers.put(SchemaContract.CREATE_DATABASE, databases::create);
        answers.put(SchemaContract.ALTER_DATABASE, databases::alter);
        answers.put(SchemaContract.DROP_DATABASE, databases::drop);
    }

    private void add(MigrationsApi migrations) {
        answers.put(MigrationContract.LIST, migrations::list);
        answers.put(MigrationContract.STATUS, migrations::status);
        answers.put(MigrationContract.GENERATE, migrations::generate);
        answers.put(MigrationContract.LOAD, migrations::load);
        answers.put(MigrationContract.EXPORT, migrations::export);
        answers.put(MigrationContract.DOWNLOAD, migrations::download);
        answers.put(MigrationContract.SAVE, migrations::save);
        answers.put(MigrationContract.UPLOAD, migrations::upload);
        answers.put(MigrationContract.IMPORT, migrations::importArchive);
        answers.put(MigrationContract.APPLY, migrations::apply);
        answers.put(MigrationContract.ROLL_BACK, migrations::rollBack);
        answers.put(MigrationContract.DELETE, migrations::delete);
    }
}
