// Package limit gives each client a bucket of tokens that refills with time.
package limit

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"
)

// ErrTooLarge is returned for a request that no bucket could ever satisfy.
var ErrTooLarge = errors.New("the request is larger than the bucket")

const sweepEvery = 10 * time.Minute

// Options say how large a bucket is, and how fast it refills.
type Options struct {
	Size      float64 `json:"size"`
	PerSecond float64 `json:"per_second"`
}

type bucket struct {
	tokens float64
	filled time.Time
}

// A Limiter is safe for use by several goroutines.
type Limiter[K comparable] struct {
	options Options
	mu      sync.Mutex
	buckets map[K]*bucket
}

// New makes a limiter, which drops idle buckets until ctx ends.
func New[K comparable](ctx context.Context, options Options) *Limiter[K] {
	l := &Limiter[K]{options: options, buckets: make(map[K]*bucket)}
	go func() {
		ticker := time.NewTicker(sweepEvery)
		defer ticker.Stop()
		for {
			select {
			case now := <-ticker.C:
				l.sweep(now)
			case <-ctx.Done():
				return
			}
		}
	}()
	return l
}

// Reserve takes n tokens, and says how long the client must wait for them.
func (l *Limiter[K]) Reserve(client K, n float64) (time.Duration, error) {
	if n > l.options.Size {
		return 0, fmt.Errorf("%v asks for %g: %w", client, n, ErrTooLarge)
	}
	l.mu.Lock()
	defer l.mu.Unlock()

	now := time.Now()
	b, ok := l.buckets[client]
	if !ok {
		b = &bucket{tokens: l.options.Size, filled: now}
		l.buckets[client] = b
	}
	b.tokens = min(l.options.Size, b.tokens+now.Sub(b.filled).Seconds()*l.options.PerSecond)
	b.filled = now
	if b.tokens -= n; b.tokens >= 0 {
		return 0, nil
	}
	return time.Duration(-b.tokens / l.options.PerSecond * float64(time.Second)), nil
}

func (l *Limiter[K]) sweep(now time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for client, b := range l.buckets {
		if now.Sub(b.filled) > sweepEvery {
			delete(l.buckets, client)
		}
	}
}
