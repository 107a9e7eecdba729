// hnswlib BASE.fbin QUERIES.fbin TRUTH.fbin RECALL EF...
// Builds on every core, and prints the seconds and the bytes of the lowest layer. Then for each ef, until the recall at
// 10 has reached RECALL, prints that and one thread's queries a second.
#include <hnswlib/hnswlib.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <thread>
#include <vector>

struct matrix_t {
    int rows, columns;
    std::vector<float> cells;

    explicit matrix_t(char const* path) {
        std::ifstream in(path, std::ios::binary);
        in.read(reinterpret_cast<char*>(&rows), 4).read(reinterpret_cast<char*>(&columns), 4);
        cells.resize(std::size_t(rows) * columns);
        in.read(reinterpret_cast<char*>(cells.data()), cells.size() * 4);
    }

    float const* row(int number) const { return &cells[std::size_t(number) * columns]; }
};

double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

int main(int count, char** arguments) {
    matrix_t base(arguments[1]), queries(arguments[2]), truth(arguments[3]);
    hnswlib::InnerProductSpace space(base.columns);
    double started = now();
    hnswlib::HierarchicalNSW<float> index(&space, base.rows, 16, 128);
    index.addPoint(base.row(0), 0);
    std::atomic<int> next{1};
    std::vector<std::thread> threads;
    while (threads.size() < std::thread::hardware_concurrency())
        threads.emplace_back([&] {
            for (int row = next++; row < base.rows; row = next++)
                index.addPoint(base.row(row), row);
        });
    for (std::thread& thread : threads)
        thread.join();
    std::printf("%f %zu\n", now() - started, index.size_data_per_element_ * base.rows);

    for (int argument = 5; argument < count; argument++) {
        index.setEf(std::atoi(arguments[argument]));
        double quickest = 1e9, right = 0;
        for (int round = 0; round < 3; round++) {
            right = 0;
            started = now();
            for (int query = 0; query < queries.rows; query++)
                for (auto found = index.searchKnn(queries.row(query), 10); !found.empty(); found.pop())
                    right += std::count(truth.row(query), truth.row(query) + 10, float(found.top().second));
            quickest = std::min(quickest, now() - started);
        }
        std::printf("%s %f %f\n", arguments[argument], right / queries.rows / 10, queries.rows / quickest);
        if (right / queries.rows / 10 >= std::atof(arguments[4]))
            break;
    }
}
