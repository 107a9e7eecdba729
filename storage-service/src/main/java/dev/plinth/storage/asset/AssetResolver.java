package dev.plinth.storage.asset;

import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.files.FileRecord;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.contract.files.FileRecordsContract.FileRef;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.storage.image.ImageTransformer;

/** Decides who gets a file, and in what form. Every method blocks. */
public final class AssetResolver {
    private final Bus bus;
    private final UrlSigner signer;
    private final ImageTransformer images;

    public AssetResolver(Bus bus, UrlSigner signer, ImageTransformer images) {
        this.bus = bus;
        this.signer = signer;
        this.images = images;
    }

    public FilesContract.Asset find(FilesContract.AssetRequest request) {
        FileRef reference = request.file();
        if (request.signature() != null) {
            signer.verify(reference.id(), request.signature());
            reference = new FileRef(new Caller.Service(), reference.id());
        }
        FileRecord file = bus.call(FileRecordsContract.GET, reference).await();
        return new FilesContract.Asset(
                file, request.transform() == null ? null : images.transform(file.blob(), request.transform()));
    }

    public FilesContract.Signature sign(FilesContract.SignFound request) {
        return signer.sign(request.file(), request.seconds());
    }

    /** Whoever may read a file may pass it on. */
    public FilesContract.Signature sign(FilesContract.Sign request) {
        return signer.sign(
                bus.call(FileRecordsContract.GET, request.file()).await().id(), request.seconds());
    }
}
