package dev.plinth.vector.keyword;

import dev.plinth.core.contract.search.Hit;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.contract.search.WordCounts;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.vector.shard.ShardIndex;
import dev.plinth.vector.simd.MemoryBudget;
import dev.plinth.vector.snapshot.SnapshotInput;
import dev.plinth.vector.snapshot.SnapshotOutput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.SearcherManager;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/** A table's words, ranked by BM25. Lucene's files stay in memory, and reach the disk only inside a snapshot. */
public final class KeywordIndex implements ShardIndex {
    private static final String KEY = "key";

    /** The key, prefixed by one character that encodes its length, so that it sorts as {@link RowKeys#ORDER} does. */
    private static final String ORDER = "order";

    private static final Sort BEST_FIRST = new Sort(SortField.FIELD_SCORE, new SortField(ORDER, SortField.Type.STRING));
    private static final int BLOCK_BYTES = 1 << 16;
    private static final double BUFFER_MEGABYTES = 2.0 * HeapSize.PAGE / (1 << 20);

    /**
     * Lucene warns on this logger that the JDK's vector module is missing, which only its vector search needs. The
     * logger is kept in a field, because its level is lost when it is garbage collected.
     */
    private static final Logger VECTOR_ADVICE = Logger.getLogger("org.apache.lucene.internal.vectorization");

    static {
        VECTOR_ADVICE.setLevel(Level.SEVERE);
    }

    private final List<Long> columnIds;
    private final Analyzer analyzer;
    private final OffHeapDirectory directory;
    private @Nullable Opened opened;

    private record Opened(IndexWriter writer, SearcherManager searchers) {}

    /** @param columnIds in the order of each row's texts */
    public KeywordIndex(List<Long> columnIds, KeywordSearch.Language language, MemoryBudget budget) {
        this.directory = new OffHeapDirectory(budget);
        this.columnIds = columnIds;
        this.analyzer = Analyzers.of(language);
    }

    public WordCounts count(IndexContract.Words words) {
        return inMemory(() -> searching(searcher -> count(searcher, words)));
    }

    public List<Hit> matching(IndexContract.Matching request) {
        IndexContract.Words words = request.words();
        BooleanQuery.Builder query = new BooleanQuery.Builder()
                .add(KeywordQuery.parse(words.query(), fields(words), analyzer), BooleanClause.Occur.MUST);
        if (request.among() != null) {
            query.add(
                    new TermInSetQuery(
                            KEY, request.among().stream().map(BytesRef::new).toList()),
                    BooleanClause.Occur.FILTER);
        }
        return inMemory(() -> searching(searcher -> {
            WordCounts counts = request.counts().fields().isEmpty() ? count(searcher, words) : request.counts();
            return best(new CountedSearcher(searcher.getIndexReader(), counts), query.build(), request.count());
        }));
    }

    @Override
    public void apply(List<SourceContract.Row> rows) {
        if (rows.stream().anyMatch(row -> !row.texts().isEmpty())) {
            directory.requireRoom();
        }
        inMemory(() -> {
            IndexWriter writer = opened().writer();
            for (SourceContract.Row row : rows) {
                Term key = new Term(KEY, row.key());
                if (row.texts().isEmpty()) {
                    writer.deleteDocuments(key);
                } else {
                    writer.updateDocument(key, document(row));
                }
            }
            return writer;
        });
    }

    /** Lucene merges its segments by itself. */
    @Override
    public boolean build() {
        return false;
    }

    @Override
    public boolean isWornOut() {
        return false;
    }

    @Override
    public Figures figures() {
        return new Figures(
                inMemory(() -> searching(searcher -> searcher.getIndexReader().numDocs())),
                1,
                "bm25",
                null,
                null,
                null);
    }

    /** The files of a commit stay until the next, and nothing else commits. */
    @Override
    public void save(SnapshotOutput out) throws IOException {
        opened().writer().commit();
        Collection<String> files = SegmentInfos.readLatestCommit(directory).files(true);
        out.writeInt(files.size());
        byte[] block = new byte[BLOCK_BYTES];
        for (String name : files) {
            try (IndexInput file = directory.openInput(name, IOContext.READONCE)) {
                out.writeUTF(name);
                out.writeLong(file.length());
                for (long left = file.length(); left > 0; left -= BLOCK_BYTES) {
                    int length = (int) Math.min(left, BLOCK_BYTES);
                    file.readBytes(block, 0, length);
                    out.write(block, 0, length);
                }
            }
        }
    }

    @Override
    public void restore(SnapshotInput in) throws IOException {
        byte[] block = new byte[BLOCK_BYTES];
        for (int files = in.readInt(); files > 0; files--) {
            try (IndexOutput file = directory.createOutput(in.readUTF(), IOContext.DEFAULT)) {
                for (long left = in.readLong(); left > 0; left -= BLOCK_BYTES) {
                    int length = (int) Math.min(left, BLOCK_BYTES);
                    in.readFully(block, 0, length);
                    file.writeBytes(block, length);
                }
            }
        }
        opened();
    }

    @Override
    public synchronized void close() {
        inMemory(() -> {
            if (opened != null) {
                opened.searchers().close();
                opened.writer().rollback();
            }
            directory.close();
            return directory;
        });
    }

    private WordCounts count(IndexSearcher searcher, IndexContract.Words words) throws IOException {
        return CountedSearcher.count(
                searcher.getIndexReader(), fields(words), KeywordQuery.terms(words.query(), analyzer));
    }

    private static List<String> fields(IndexContract.Words words) {
        return words.columnIds().stream().map(String::valueOf).toList();
    }

    private static List<Hit> best(IndexSearcher searcher, Query query, int count) throws IOException {
        return Stream.of(searcher.search(query, count, BEST_FIRST).scoreDocs)
                .map(found -> ((FieldDoc) found).fields)
                .map(sorted -> new Hit(((BytesRef) sorted[1]).utf8ToString().substring(1), (Float) sorted[0]))
                .toList();
    }

    @FunctionalInterface
    private interface Reading<T> {
        T from(IndexSearcher searcher) throws IOException;
    }

    private <T> T searching(Reading<T> reading) throws IOException {
        SearcherManager searchers = opened().searchers();
        searchers.maybeRefreshBlocking();
        IndexSearcher searcher = searchers.acquire();
        try {
            return reading.from(searcher);
        } finally {
            searchers.release(searcher);
        }
    }

    private Document document(SourceContract.Row row) {
        Document document = new Document();
        document.add(new StringField(KEY, row.key(), Field.Store.NO));
        document.add(
                new SortedDocValuesField(ORDER, new BytesRef((char) row.key().length() + row.key())));
        for (int index = 0; index < columnIds.size(); index++) {
            document.add(
                    new TextField(columnIds.get(index).toString(), row.texts().get(index), Field.Store.NO));
        }
        return document;
    }

    private synchronized Opened opened() throws IOException {
        if (opened == null) {
            IndexWriter writer =
                    new IndexWriter(directory, new IndexWriterConfig(analyzer).setRAMBufferSizeMB(BUFFER_MEGABYTES));
            opened = new Opened(writer, new SearcherManager(writer, null));
        }
        return opened;
    }

    private static <T> T inMemory(IOSupplier<T> work) {
        try {
            return work.get();
        } catch (IOException impossibleInMemory) {
            throw new UncheckedIOException(impossibleInMemory);
        }
    }
}
