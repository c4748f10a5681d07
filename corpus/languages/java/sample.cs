using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;

namespace Example.Stock;

public enum Movement
{
    Received,
    Sold,
    Lost,
}

public sealed record Entry(string Article, Movement Movement, int Count);

/// <summary>Keeps count of the articles in a store.</summary>
public class Ledger
{
    private readonly Dictionary<string, int> _counts = new(StringComparer.OrdinalIgnoreCase);

    public event Action<string>? RanLow;

    public int Threshold { get; init; } = 5;

    public int Total => _counts.Values.Sum();

    public int this[string article] => _counts.TryGetValue(article, out var count) ? count : 0;

    /// <summary>Books one entry.</summary>
    /// <exception cref="InvalidOperationException">More would leave than there is.</exception>
    public void Book(Entry entry)
    {
        var change = entry.Movement switch
        {
            Movement.Received => entry.Count,
            Movement.Sold or Movement.Lost => -entry.Count,
            _ => throw new ArgumentOutOfRangeException(nameof(entry)),
        };

        var count = this[entry.Article] + change;
        if (count < 0)
        {
            throw new InvalidOperationException($"{entry.Article} is short by {-count}");
        }

        _counts[entry.Article] = count;
        if (change < 0 && count < Threshold)
        {
            RanLow?.Invoke(entry.Article);
        }
    }

    public async Task LoadAsync(string path, CancellationToken token = default)
    {
        using var reader = new StreamReader(path);
        while (await reader.ReadLineAsync(token) is { } line)
        {
            string[] fields = line.Split(';');
            if (fields.Length == 3 && Enum.TryParse<Movement>(fields[1], out var movement))
            {
                Book(new Entry(fields[0].Trim(), movement, int.Parse(fields[2])));
            }
        }
    }

    public IEnumerable<string> Report()
    {
        foreach (var pair in _counts.OrderBy(pair => pair.Value))
        {
#if DEBUG
            Console.Error.WriteLine(pair);
#endif
            yield return $"{pair.Key,-20} {pair.Value,6}";
        }
    }
}
