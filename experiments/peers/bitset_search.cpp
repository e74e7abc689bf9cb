// A plain search for OSI and OISI, to measure against. It has forward checking on bitsets, the
// bounds that the order gives, and branching on the smallest domain. bitset_search.py runs it as a peer.
//
// Standard input has 1 for induced or 0, then the host and the pattern, each as its size and its adjacency matrix.
// The output is the seconds without reading, the nodes, and then "no", or "yes" and the image.

#include <array>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <vector>

using Matrix = std::vector<std::vector<int>>;

template <int WORDS> class Search {
    using Set = std::array<uint64_t, WORDS>;
    const Matrix &pattern;
    const int n, m;
    const bool induced;
    std::vector<Set> adjacent, apart, before, after;
    std::vector<std::vector<Set>> domains; // for each depth, those of the open vertices
    std::vector<std::vector<int>> open;    // for each depth, in the pattern's order
    std::vector<int> degree;

    static void insert(Set &set, int v) { set[v / 64] |= uint64_t{1} << v % 64; }
    static void intersect(Set &set, const Set &other) {
        for (int w = 0; w < WORDS; ++w) set[w] &= other[w];
    }
    static int first(const Set &set) {
        for (int w = 0; w < WORDS; ++w)
            if (set[w]) return 64 * w + __builtin_ctzll(set[w]);
        return -1;
    }
    static int last(const Set &set) {
        for (int w = WORDS - 1; w >= 0; --w)
            if (set[w]) return 64 * w + 63 - __builtin_clzll(set[w]);
        return -1;
    }
    static int size(const Set &set) {
        int total = 0;
        for (uint64_t word : set) total += __builtin_popcountll(word);
        return total;
    }

    // Fill the next depth for the open vertex at this index going to v. Returns whether no domain is empty.
    bool assign(int depth, int index, int v) {
        const int count = m - depth, u = open[depth][index];
        auto &next = domains[depth + 1];
        for (int i = 0, least = -1; i < count; ++i) {
            if (i == index) {
                least = v;
                continue;
            }
            Set set = domains[depth][i];
            if (pattern[u][open[depth][i]]) intersect(set, adjacent[v]);
            else if (induced) intersect(set, apart[v]);
            if (least >= 0) intersect(set, after[least]);
            if (i < index) intersect(set, before[v]);
            if ((least = first(set)) < 0) return false;
            next[i - (i > index)] = set;
        }
        for (int i = count - 3; i >= 0; --i) {
            intersect(next[i], before[last(next[i + 1])]);
            if (last(next[i]) < 0) return false;
        }
        return true;
    }

    bool extend(int depth) {
        if (depth == m) return true;
        int index = 0;
        double best = 1e18;
        for (int i = 0; i < m - depth; ++i) {
            const double score = size(domains[depth][i]) / (induced ? 1.0 : 0.1 + degree[open[depth][i]]);
            if (score < best) best = score, index = i;
        }
        const int u = open[depth][index];
        for (int i = 0; i < m - depth; ++i)
            if (i != index) open[depth + 1][i - (i > index)] = open[depth][i];
        for (int w = 0; w < m; ++w) degree[w] -= pattern[u][w];
        for (int w = 0; w < WORDS; ++w)
            for (uint64_t word = domains[depth][index][w]; word; word &= word - 1) {
                ++nodes;
                image[u] = 64 * w + __builtin_ctzll(word);
                if (assign(depth, index, image[u]) && extend(depth + 1)) return true;
            }
        for (int w = 0; w < m; ++w) degree[w] += pattern[u][w];
        return false;
    }

  public:
    std::vector<int> image;
    long long nodes = 0;

    Search(const Matrix &host, const Matrix &pattern, bool induced)
        : pattern(pattern), n(host.size()), m(pattern.size()), induced(induced), adjacent(n), apart(n), before(n),
          after(n), domains(m + 1, std::vector<Set>(m)), open(m + 1, std::vector<int>(m)), degree(m), image(m) {
        for (int v = 0; v < n; ++v)
            for (int w = 0; w < n; ++w)
                if (v != w) insert(host[v][w] ? adjacent[v] : apart[v], w), insert(w < v ? before[v] : after[v], w);
        for (int u = 0; u < m; ++u) {
            open[0][u] = u;
            for (int w = 0; w < m; ++w) degree[u] += pattern[u][w];
            for (int v = u; v <= n - m + u; ++v) insert(domains[0][u], v);
        }
    }

    bool solve() { return extend(0); }
};

Matrix read_matrix() {
    int n;
    std::cin >> n;
    Matrix matrix(n, std::vector<int>(n));
    for (auto &row : matrix)
        for (int &entry : row) std::cin >> entry;
    return matrix;
}

// The number of words is a constant of the compiled search, so the least that holds the host is chosen here.
template <int WORDS> int answer(const Matrix &host, const Matrix &pattern, bool induced) {
    if (host.size() > 64 * WORDS) {
        if constexpr (WORDS < 16) return answer<WORDS + 1>(host, pattern, induced);
        return 1;
    }
    const auto started = std::chrono::steady_clock::now();
    Search<WORDS> search(host, pattern, induced);
    const bool found = search.solve();
    std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count() << ' '
              << search.nodes << (found ? " yes" : " no");
    if (found)
        for (int v : search.image) std::cout << ' ' << v;
    std::cout << '\n';
    return 0;
}

int main() {
    bool induced;
    std::cin >> induced;
    const Matrix host = read_matrix(), pattern = read_matrix();
    return answer<1>(host, pattern, induced);
}
