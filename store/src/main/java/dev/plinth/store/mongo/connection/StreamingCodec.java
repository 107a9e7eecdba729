package dev.plinth.store.mongo.connection;

import java.util.function.Predicate;
import org.bson.BsonReader;
import org.bson.BsonWriter;
import org.bson.Document;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;

/**
 * Hands each document of one cursor to a sink as it is decoded, and gives the driver only the sink's verdict. The
 * driver would otherwise decode a whole batch, which can take many times its 16 MB, and keep it until the next arrives.
 */
final class StreamingCodec implements Codec<StreamingCodec.Verdict> {
    private final Codec<Document> documents;
    private final Predicate<Document> sink;
    private volatile boolean wanted = true;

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
        if (wanted) {
            wanted = sink.test(documents.decode(reader, context));
        } else {
            reader.skipValue();
        }
        return wanted ? Verdict.MORE : Verdict.ENOUGH;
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
