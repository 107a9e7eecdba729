package dev.plinth.store.mongo.connection;

import java.util.function.Predicate;
import org.bson.BsonReader;
import org.bson.BsonWriter;
import org.bson.Document;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.jspecify.annotations.Nullable;

/**
 * Hands each document of one cursor to a sink as it is decoded, and gives the driver only the sink's verdict. The
 * driver would otherwise decode a whole batch, which can take many times its 16 MB, and keep it until the next arrives.
 */
final class StreamingCodec implements Codec<StreamingCodec.Verdict> {
    private final Codec<Document> documents;
    private volatile @Nullable Predicate<Document> sink;

    enum Verdict {
        MORE,
        ENOUGH
    }

    StreamingCodec(Codec<Document> documents, Predicate<Document> sink) {
        this.documents = documents;
        this.sink = sink;
    }

    @Override
    public Verdict decode(BsonReader reader, DecoderContext context) {
        Predicate<Document> wanting = sink;
        if (wanting == null) {
            reader.skipValue();
        } else if (wanting.test(documents.decode(reader, context))) {
            return Verdict.MORE;
        }
        release();
        return Verdict.ENOUGH;
    }

    /** A connection keeps the codec of the command that opened it, and would keep the sink's rows with it. */
    void release() {
        sink = null;
    }

    @Override
    public void encode(BsonWriter writer, Verdict value, EncoderContext context) {
        throw new UnsupportedOperationException("A verdict is never stored.");
    }

    @Override
    public Class<Verdict> getEncoderClass() {
        return Verdict.class;
    }
}
