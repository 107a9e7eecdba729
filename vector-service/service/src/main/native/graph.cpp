// usearch's HNSW behind a few C functions. usearch's own C API has one `ef` for a whole index, keeps vectors behind
// pointers and never prefetches, so this uses its graph class directly, with its NumKong kernels chosen at run time.
//
// The caller keeps the rules: `add` and `load` run alone, and no two searches share a slot. A function that can fail
// gives a negative number or null, and none throws.
#include <usearch/index.hpp>
#include <usearch/index_plugins.hpp>

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <memory>
#include <thread>
#include <vector>

#define EXPORT extern "C" __attribute__((visibility("default")))

#if defined(__x86_64__) && defined(__linux__) && defined(__GLIBC__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

namespace {

using namespace unum::usearch;
using hnsw_t = index_gt<float, std::uint32_t, std::uint32_t, aligned_allocator_gt<byte_t, 64>,
                        memory_mapping_allocator_gt<64>>;

constexpr std::size_t cache_line = 64;
constexpr std::size_t most_prefetched_of_code = 8 * cache_line;
constexpr std::size_t most_prefetched_of_vector = 32 * cache_line;
constexpr int fewest_rows_for_threads = 2048;

// Numbered as in Kernel.java and GraphCalls.java.
enum kernel_t { squares, product, differences, hamming, jaccard, divergence, haversine };
enum scalar_t { f32, f16, bf16, i8, b1 };

constexpr metric_kind_t metric_kinds[] = {metric_kind_t::l2sq_k,    metric_kind_t::ip_k,      metric_kind_t::l2sq_k,
                                          metric_kind_t::hamming_k, metric_kind_t::jaccard_k, metric_kind_t::divergence_k,
                                          metric_kind_t::haversine_k};
constexpr scalar_kind_t scalar_kinds[] = {scalar_kind_t::f32_k, scalar_kind_t::f16_k, scalar_kind_t::bf16_k,
                                          scalar_kind_t::i8_k, scalar_kind_t::b1x8_k};

inline float from_bits(std::uint32_t bits) {
    float value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

struct half_t { std::uint16_t bits; };
struct brain_t { std::uint16_t bits; };

inline float widened(float value) { return value; }
inline float widened(std::int8_t value) { return value; }
inline float widened(brain_t value) { return from_bits(std::uint32_t(value.bits) << 16); }
inline float widened(half_t value) {
    return from_bits((value.bits & 0x8000u) << 16 | (value.bits & 0x7fffu) << 13) * 0x1p112f;
}

// usearch has no L1 metric.
template <typename scalar_at>
FOR_EACH_PROCESSOR float sum_of_differences(scalar_at const* left, scalar_at const* right, std::size_t count) {
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = 0; i < count; i++)
        sum += std::fabs(widened(left[i]) - widened(right[i]));
    return sum;
}

FOR_EACH_PROCESSOR float sum_of_squares(float const* left, float const* right, std::size_t count) {
    float sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (std::size_t i = 0; i < count; i++)
        sum += (left[i] - right[i]) * (left[i] - right[i]);
    return sum;
}

FOR_EACH_PROCESSOR float sum_of_products(float const* left, float const* right, std::size_t count) {
    float sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (std::size_t i = 0; i < count; i++)
        sum += left[i] * right[i];
    return sum;
}

metric_punned_t metric_for(int kernel, int scalar, std::size_t dimensions) {
    if (kernel != differences)
        return metric_punned_t::builtin(dimensions, metric_kinds[kernel], scalar_kinds[scalar]);
    std::uintptr_t function = scalar == f32    ? std::uintptr_t(&sum_of_differences<float>)
                              : scalar == f16  ? std::uintptr_t(&sum_of_differences<half_t>)
                              : scalar == bf16 ? std::uintptr_t(&sum_of_differences<brain_t>)
                                               : std::uintptr_t(&sum_of_differences<std::int8_t>);
    return metric_punned_t::stateless(dimensions, function, metric_punned_signature_t::array_array_size_k,
                                      metric_kinds[kernel], scalar_kinds[scalar]);
}

inline void prefetch(void const* start, std::size_t bytes) {
    for (std::size_t offset = 0; offset < bytes; offset += cache_line)
        __builtin_prefetch(static_cast<byte_t const*>(start) + offset);
}

struct graph_t {
    hnsw_t hnsw;
    metric_punned_t metric;
    std::size_t code_bytes;
    std::size_t slots;
    // One for each node, side by side, in the order in which usearch took them.
    std::unique_ptr<byte_t, decltype(&std::free)> codes{nullptr, &std::free};

    graph_t(std::size_t m, metric_punned_t metric, std::size_t slots)
        : hnsw(index_config_t(m, 2 * m)), metric(metric), code_bytes(metric.bytes_per_vector()), slots(slots) {}

    byte_t* code(std::size_t node) const { return codes.get() + node * code_bytes; }

    bool resize_codes(std::size_t capacity, std::size_t kept) {
        auto* larger = static_cast<byte_t*>(
            std::aligned_alloc(cache_line, (capacity * code_bytes / cache_line + 1) * cache_line));
        if (!larger)
            return false;
        if (kept)
            std::memcpy(larger, codes.get(), kept * code_bytes);
        codes.reset(larger);
        return true;
    }

    bool make_room(std::size_t more) {
        std::size_t needed = hnsw.size() + more;
        std::size_t capacity = needed + needed / 2;
        return needed <= hnsw.capacity() ||
               (resize_codes(capacity, hnsw.size()) && hnsw.try_reserve(index_limits_t(capacity, slots)));
    }
};

struct measure_t {
    graph_t const& graph;
    // Whether a node that holds the query itself counts as out of reach.
    bool unseen = false;

    byte_t const* code(byte_t const* given) const { return given; }
    template <typename member_at> byte_t const* code(member_at const& member) const {
        return graph.code(get_slot(member));
    }
    template <typename left_at, typename right_at> float operator()(left_at const& left, right_at const& right) const {
        if (unseen && std::memcmp(code(left), code(right), graph.code_bytes) == 0)
            return std::numeric_limits<float>::max();
        return graph.metric(code(left), code(right));
    }
};

struct prefetch_t {
    graph_t const& graph;

    template <typename iterator_at> void operator()(iterator_at begin, iterator_at end) const {
        for (; begin != end; ++begin)
            prefetch(graph.code(get_slot(begin)), std::min(graph.code_bytes, most_prefetched_of_code));
    }
};

} // namespace

EXPORT graph_t* plinth_graph_new(int kernel, int scalar, int dimensions, int m, int slots) try {
    metric_punned_t metric = metric_for(kernel, scalar, dimensions);
    if (metric.missing())
        return nullptr;
    auto graph = std::make_unique<graph_t>(m, metric, slots);
    return graph->make_room(1) ? graph.release() : nullptr;
} catch (...) {
    return nullptr;
}

EXPORT void plinth_graph_free(graph_t* graph) { delete graph; }

// The instruction set of the kernel that this processor gets for quantised vectors.
EXPORT char const* plinth_simd() { return metric_for(squares, i8, cache_line).isa_name(); }

// Adds `count` codes under the rows from `first_row` on, on as many threads as there are slots.
EXPORT int plinth_graph_add(graph_t* graph, int first_row, byte_t const* codes, int count, int ef) {
    if (!graph->make_room(count))
        return -1;
    std::atomic<int> next{0};
    std::atomic<bool> failed{false};
    auto work = [&](std::size_t slot) {
        index_update_config_t config;
        config.expansion = ef;
        config.thread = slot;
        for (int i = next++; i < count; i = next++) {
            byte_t const* code = codes + i * graph->code_bytes;
            auto keep = [&](hnsw_t::member_ref_t node) { std::memcpy(graph->code(node.slot), code, graph->code_bytes); };
            auto result = graph->hnsw.add(first_row + i, code, measure_t{*graph}, config, keep, prefetch_t{*graph});
            if (result.error.release())
                failed = true;
        }
    };
    std::vector<std::thread> others;
    try {
        // Nodes that enter a small graph together can end up with links to little but each other.
        bool large = first_row >= fewest_rows_for_threads;
        for (std::size_t slot = 1; large && slot < graph->slots && slot * 16 < std::size_t(count); slot++)
            others.emplace_back(work, slot);
    } catch (...) {
        // The threads that did start share the work.
    }
    work(0);
    for (std::thread& other : others)
        other.join();
    return failed ? -1 : count;
}

// Writes the nearest rows among those whose bit is set, or among all if `allowed` is null, and gives their number.
EXPORT int plinth_graph_search(graph_t const* graph, int slot, byte_t const* query, int wanted, int ef, int unseen,
                               std::uint64_t const* allowed, int allowed_words, std::uint32_t* rows) {
    index_search_config_t config;
    config.expansion = ef;
    config.thread = slot;
    auto admits = [=](hnsw_t::member_cref_t const& node) {
        std::uint32_t row = node.key;
        return !allowed || (row / 64 < std::uint32_t(allowed_words) && (allowed[row / 64] >> row % 64 & 1));
    };
    auto result = graph->hnsw.search(query, wanted, measure_t{*graph, unseen != 0}, config, admits, prefetch_t{*graph});
    return result.error.release() ? -1 : int(result.dump_to(rows));
}

EXPORT std::int64_t plinth_graph_length(graph_t const* graph) {
    return graph->hnsw.serialized_length() + graph->hnsw.size() * graph->code_bytes;
}

EXPORT int plinth_graph_save(graph_t const* graph, byte_t* out, std::int64_t length) {
    auto write = [&](void const* bytes, std::size_t count) {
        if (count > std::size_t(length))
            return false;
        std::memcpy(out, bytes, count);
        out += count;
        length -= count;
        return true;
    };
    bool saved = !graph->hnsw.save_to_stream(write).error.release() &&
                 write(graph->codes.get(), graph->hnsw.size() * graph->code_bytes);
    return saved ? 0 : -1;
}

// Gives the number of nodes. The bytes must be those that `plinth_graph_save` wrote for the same kind of graph.
EXPORT int plinth_graph_load(graph_t* graph, byte_t const* in, std::int64_t length) {
    auto read = [&](void* bytes, std::size_t count) {
        if (count > std::size_t(length))
            return false;
        std::memcpy(bytes, in, count);
        in += count;
        length -= count;
        return true;
    };
    bool loaded = !graph->hnsw.load_from_stream(read).error.release() &&
                  graph->resize_codes(graph->hnsw.capacity(), 0) &&
                  read(graph->codes.get(), graph->hnsw.size() * graph->code_bytes);
    return loaded ? int(graph->hnsw.size()) : -1;
}

// Measures some rows against the query in full precision, by `squares`, `product` or `differences`. The rows before
// `split` lie in `first`, and the others in `rest`.
EXPORT void plinth_measure(int kernel, float const* query, int dimensions, float const* first, int split,
                           float const* rest, std::int32_t const* rows, int count, float* sums) {
    constexpr int ahead = 4;
    auto sum = kernel == squares ? &sum_of_squares : kernel == product ? &sum_of_products : &sum_of_differences<float>;
    auto row = [&](int i) {
        return rows[i] < split ? first + std::size_t(rows[i]) * dimensions
                               : rest + std::size_t(rows[i] - split) * dimensions;
    };
    for (int i = -ahead; i < count; i++) {
        if (i + ahead < count)
            prefetch(row(i + ahead), std::min(dimensions * sizeof(float), most_prefetched_of_vector));
        if (i >= 0)
            sums[i] = sum(query, row(i), dimensions);
    }
}
