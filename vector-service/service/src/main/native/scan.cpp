// The scan of a partitioned index. Codes lie in blocks of 16 rows, component by component, so that one register holds
// the same component of many rows and no sum has to be taken across a register. CodedList.java writes the blocks.
#include <algorithm>
#include <cstdint>

#if defined(__x86_64__)
#include <immintrin.h>
#define AVX2 __attribute__((target("avx2,fma")))
#endif

#define EXPORT extern "C" __attribute__((visibility("default")))
#define INLINE inline __attribute__((always_inline))

namespace {

constexpr int lanes = 16;
constexpr int cache_line = 64;
constexpr int prefetch_distance = 16 * cache_line;

// Numbered as in each Code.Shape.
enum code_t { floats, bytes, bits };

struct header_t {
    std::int32_t rows[lanes];
    float bias[lanes], scale[lanes], error[lanes];
};

struct scan_t {
    std::uint8_t const* blocks;
    int block_count, dimensions;
    void const* query;
    float base, bias_weight, factor, offset, error_weight, limit;
    float* bounds;
    std::int32_t* rows;
};

using sum_t = void (*)(std::uint8_t const* codes, void const* query, int dimensions, float* sums);

INLINE void sum_floats(std::uint8_t const* codes, void const* query, int dimensions, float* sums) {
    auto* components = reinterpret_cast<float const*>(codes);
    float totals[lanes] = {};
    for (int i = 0; i < dimensions; i++)
#pragma omp simd
        for (int lane = 0; lane < lanes; lane++)
            totals[lane] += components[i * lanes + lane] * static_cast<float const*>(query)[i];
    std::copy_n(totals, lanes, sums);
}

// Each row has four components side by side.
INLINE void sum_bytes(std::uint8_t const* codes, void const* query, int dimensions, float* sums) {
    std::int32_t totals[4 * lanes] = {};
    for (auto* part = static_cast<std::int8_t const*>(query); dimensions > 0; dimensions -= 4, part += 4)
        for (int lane = 0; lane < lanes; lane++)
            for (int i = 0; i < 4; i++)
                totals[4 * lane + i] += *codes++ * part[i];
    for (int lane = 0; lane < lanes; lane++)
        sums[lane] = totals[4 * lane] + totals[4 * lane + 1] + totals[4 * lane + 2] + totals[4 * lane + 3];
}

// The query is a table of 16 sums for every four bits: those of two bytes' low halves, then of their high halves.
INLINE void sum_bits(std::uint8_t const* codes, void const* query, int dimensions, float* sums) {
    std::int32_t totals[lanes] = {};
    for (auto* tables = static_cast<std::uint8_t const*>(query); dimensions > 0; dimensions -= 16, tables += 64)
        for (auto* table : {tables, tables + 16})
            for (int lane = 0; lane < lanes; lane++, codes++)
                totals[lane] += table[*codes & 15] + table[32 + (*codes >> 4)];
    std::copy_n(totals, lanes, sums);
}

template <sum_t sum> INLINE int scan_with(scan_t const& given, int bits_each) {
    scan_t const scan = given;
    std::size_t block_bytes = sizeof(header_t) + std::size_t(scan.dimensions) * lanes * bits_each / 8;
    int found = 0;
    for (int number = 0; number < scan.block_count; number++) {
        std::uint8_t const* block = scan.blocks + number * block_bytes;
        auto const& header = *reinterpret_cast<header_t const*>(block);
        float bounds[lanes];
        sum(block + sizeof(header_t), scan.query, scan.dimensions, bounds);
        int within = 0;
#pragma omp simd reduction(| : within)
        for (int lane = 0; lane < lanes; lane++) {
            bounds[lane] = scan.base + scan.bias_weight * header.bias[lane] - scan.error_weight * header.error[lane] -
                           header.scale[lane] * (bounds[lane] * scan.factor + scan.offset);
            within |= bounds[lane] < scan.limit;
        }
        for (int lane = 0; within && lane < lanes; lane++) {
            scan.bounds[found] = bounds[lane];
            scan.rows[found] = header.rows[lane];
            found += bounds[lane] < scan.limit;
        }
    }
    return found;
}

int scan_anywhere(int code, scan_t const& scan) {
    return code == floats  ? scan_with<sum_floats>(scan, 32)
           : code == bytes ? scan_with<sum_bytes>(scan, 8)
                           : scan_with<sum_bits>(scan, 1);
}

#ifdef AVX2

AVX2 INLINE __m256i load(void const* from) { return _mm256_loadu_si256(static_cast<__m256i const*>(from)); }

// The query's components are within 63 of zero, so that two products fit in 16 bits.
AVX2 inline void sum_bytes_avx2(std::uint8_t const* codes, void const* query, int dimensions, float* sums) {
    __m256i const ones = _mm256_set1_epi16(1);
    __m256i first = _mm256_setzero_si256(), second = first;
    for (int i = 0; i < dimensions / 4; i++, codes += 64) {
        __builtin_prefetch(codes + prefetch_distance);
        __m256i part = _mm256_set1_epi32(static_cast<std::int32_t const*>(query)[i]);
        first = _mm256_add_epi32(first, _mm256_madd_epi16(_mm256_maddubs_epi16(load(codes), part), ones));
        second = _mm256_add_epi32(second, _mm256_madd_epi16(_mm256_maddubs_epi16(load(codes + 32), part), ones));
    }
    _mm256_storeu_ps(sums, _mm256_cvtepi32_ps(first));
    _mm256_storeu_ps(sums + 8, _mm256_cvtepi32_ps(second));
}

AVX2 INLINE __m256i halves_added(__m256i words) {
    return _mm256_add_epi32(_mm256_cvtepu16_epi32(_mm256_castsi256_si128(words)),
                            _mm256_cvtepu16_epi32(_mm256_extracti128_si256(words, 1)));
}

// A table's entries are at most 127, so two fit in a byte, and 256 such pairs in 16 bits.
AVX2 inline void sum_bits_avx2(std::uint8_t const* codes, void const* query, int dimensions, float* sums) {
    __m256i const low = _mm256_set1_epi8(15);
    auto* tables = static_cast<std::uint8_t const*>(query);
    __m256i first = _mm256_setzero_si256(), second = first;
    for (int left = dimensions / 16; left > 0; left -= 256) {
        __m256i both = _mm256_setzero_si256(), odd = both;
        for (int step = std::min(left, 256); step > 0; step--, codes += 32, tables += 64) {
            __builtin_prefetch(codes + prefetch_distance);
            __m256i code = load(codes);
            __m256i pairs = _mm256_add_epi8(
                _mm256_shuffle_epi8(load(tables), _mm256_and_si256(code, low)),
                _mm256_shuffle_epi8(load(tables + 32), _mm256_and_si256(_mm256_srli_epi16(code, 4), low)));
            both = _mm256_add_epi16(both, pairs);
            odd = _mm256_add_epi16(odd, _mm256_srli_epi16(pairs, 8));
        }
        __m256i even = _mm256_sub_epi16(both, _mm256_slli_epi16(odd, 8));
        first = _mm256_add_epi32(first, halves_added(_mm256_unpacklo_epi16(even, odd)));
        second = _mm256_add_epi32(second, halves_added(_mm256_unpackhi_epi16(even, odd)));
    }
    _mm256_storeu_ps(sums, _mm256_cvtepi32_ps(first));
    _mm256_storeu_ps(sums + 8, _mm256_cvtepi32_ps(second));
}

AVX2 int scan_avx2(int code, scan_t const& scan) {
    return code == floats  ? scan_with<sum_floats>(scan, 32)
           : code == bytes ? scan_with<sum_bytes_avx2>(scan, 8)
                           : scan_with<sum_bits_avx2>(scan, 1);
}

#endif

} // namespace

// Works out a lower bound of each row's distance, writes those below the limit with their rows, and gives their number.
// There must be room for every lane of every block. `portable` asks for the loops that any processor runs.
EXPORT int plinth_scan(int code, int portable, std::uint8_t const* blocks, int block_count, int dimensions,
                       void const* query, float base, float bias_weight, float factor, float offset,
                       float error_weight, float limit, float* bounds, std::int32_t* rows, int from,
                       std::uint8_t const* next) {
    // A list is only a few blocks long, so the wait for its first lines is much of its cost. A prefetch cannot fault.
    for (int offset = 0; offset < prefetch_distance + int(sizeof(header_t)); offset += cache_line)
        __builtin_prefetch(next + offset, 0, 2);
    scan_t scan{blocks, block_count, dimensions,   query, base,          bias_weight,
                factor, offset,      error_weight, limit, bounds + from, rows + from};
#ifdef AVX2
    static bool const has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (has_avx2 && !portable)
        return scan_avx2(code, scan);
#endif
    return scan_anywhere(code, scan);
}
