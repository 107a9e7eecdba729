package dev.plinth.query.files;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.files.FileDetails;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.Transactions;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Answers {@link FileRecordsContract}. */
public final class FileRecordsVerticle extends VerticleBase {
    private static final int MOST_WRITES = 1_024;

    private final Bus bus;
    private final Limits limits;
    private final RecordStore store;
    private final Transactions transactions;
    private final FieldCipher cipher;
    private final CatalogFollower catalog;
    private final Procedures writes;

    public FileRecordsVerticle(
            Bus bus, Settings settings, RecordStore store, Transactions transactions, FieldCipher cipher) {
        this.bus = bus;
        this.limits = Limits.from(settings);
        this.store = store;
        this.transactions = transactions;
        this.cipher = cipher;
        this.catalog = new CatalogFollower(bus);
        this.writes = new Procedures(bus.vertx(), "writes of files", MOST_WRITES);
    }

    @Override
    public Future<?> start() {
        Reader reader = store.openReader();
        FileReads reads = new FileReads(reader, cipher);
        return Future.all(
                catalog.start(),
                bus.serve(
                        FileRecordsContract.ADMIT,
                        request -> as(request.caller(), access -> {
                            FileWrites.admit(access);
                            FileDetails details = request.details();
                            return details == null
                                    ? Future.succeededFuture(Nothing.NOTHING)
                                    : FileWrites.check(access, reader, details);
                        })),
                bus.serve(FileRecordsContract.GET, file -> as(file.caller(), access -> reads.get(access, file.id()))),
                bus.serve(
                        FileRecordsContract.CREATE,
                        request -> write(
                                request.caller(), (access, files) -> reads.describe(access, files.create(request)))),
                bus.serve(
                        FileRecordsContract.UPDATE,
                        request -> write(
                                request.file().caller(),
                                (access, files) -> reads.describe(
                                        access, files.update(request.file().id(), request.values())))),
                bus.serve(
                        FileRecordsContract.DELETE,
                        file -> write(file.caller(), (_, files) -> {
                            files.delete(file.id());
                            return Nothing.NOTHING;
                        })));
    }

    private <T> Future<T> write(Caller caller, BiFunction<Access, FileWrites, T> work) {
        return as(
                caller,
                access -> writes.run(
                        () -> transactions.run(session -> work.apply(access, new FileWrites(session, access)))));
    }

    private <T> Future<T> as(Caller caller, Function<Access, Future<T>> work) {
        return catalog.with(current ->
                work.apply(new Access(current, caller, limits, bus.clock().instant())));
    }
}
