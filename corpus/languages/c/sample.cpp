// A cache that forgets the entry which was used least recently.

#include <cstddef>
#include <functional>
#include <iostream>
#include <list>
#include <optional>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>

namespace store {

enum class Outcome : unsigned char { Added, Replaced };

template <typename Key, typename Value, typename Hash = std::hash<Key>>
class Cache {
public:
    using Entry = std::pair<Key, Value>;

    explicit Cache(std::size_t capacity) : capacity_(capacity), misses_{0} {
        if (capacity == 0) {
            throw std::invalid_argument("a cache needs room for one entry");
        }
    }

    Cache(const Cache&) = delete;
    Cache& operator=(const Cache&) = delete;

    [[nodiscard]] std::size_t size() const noexcept { return entries_.size(); }
    [[nodiscard]] std::size_t misses() const noexcept { return misses_; }

    std::optional<Value> get(const Key& key) {
        auto found = index_.find(key);
        if (found == index_.end()) {
            ++misses_;
            return std::nullopt;
        }
        entries_.splice(entries_.begin(), entries_, found->second);
        return found->second->second;
    }

    Outcome put(Key key, Value value) {
        if (auto found = index_.find(key); found != index_.end()) {
            found->second->second = std::move(value);
            return Outcome::Replaced;
        }
        if (size() == capacity_) {
            index_.erase(entries_.back().first);
            entries_.pop_back();
        }
        entries_.emplace_front(key, std::move(value));
        index_.emplace(std::move(key), entries_.begin());
        return Outcome::Added;
    }

    /// Calls `visit` for each entry, the newest first.
    template <typename Visitor>
    void each(Visitor&& visit) const {
        for (const auto& [key, value] : entries_) {
            visit(key, value);
        }
    }

private:
    std::size_t capacity_;
    std::size_t misses_;
    std::list<Entry> entries_;
    std::unordered_map<Key, typename std::list<Entry>::iterator, Hash> index_;
};

}  // namespace store

int main() {
    store::Cache<std::string, int> lengths(3);
    for (std::string line; std::getline(std::cin, line);) {
        if (!lengths.get(line)) {
            lengths.put(line, static_cast<int>(line.size()));
        }
    }

    int total = 0;
    lengths.each([&](const std::string& line, int length) {
        std::cout << length << '\t' << line << '\n';
        total += length;
    });
    std::cout << total << " bytes kept, " << lengths.misses() << " misses" << std::endl;
    return 0;
}
