package dev.plinth.core.contract.transfer;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.stream.StreamContract.Offer;

/** Import and export. Each call is answered as soon as the work is allowed and begun, with a stream to follow. */
public final class TransferContract {
    /** Offers a stream of {@link ImportStatus}. Closing it before its end undoes the import. */
    public static final Endpoint<ImportRequest, Offer> IMPORT =
            Endpoint.of("query.import", ImportRequest.class, Offer.class);

    /** Offers the file as a stream of chunks. */
    public static final Endpoint<ExportRequest, Offer> EXPORT =
            Endpoint.read("query.export", ExportRequest.class, Offer.class).asCancellable();

    private TransferContract() {}
}
