package remote

import (
	"slices"
	"sort"
	"sync"
)

const (
	// minWindow is the least that a request asks for: about what arrives in the time of one round trip.
	minWindow = 16 << 10
	// maxWindow is the most that a request asks for.
	maxWindow = 4 << 20
	cacheSize = 32 << 20
)

// cache turns many reads into few requests. It reads ahead by a window that doubles as long as reading
// goes on from where a request ended.
type cache struct {
	fetch func(p []byte, off int64) error
	size  int64

	mu      sync.Mutex
	extents []*extent // sorted and disjoint
	held    int       // the sum of their costs
	clock   int64
}

// extent is the range of one request.
type extent struct {
	start    int64
	data     []byte
	window   int64
	lastUsed int64
	once     sync.Once // fills data or sets err
	err      error
}

func (e *extent) end() int64 { return e.start + int64(len(e.data)) }

// cost has a floor so that the number of extents is bounded too.
func (e *extent) cost() int { return max(len(e.data), minWindow) }

func newCache(fetch func([]byte, int64) error, size int64, head []byte) *cache {
	first := &extent{data: head, window: minWindow}
	first.once.Do(func() {})
	return &cache{fetch: fetch, size: size, extents: []*extent{first}, held: first.cost()}
}

// read fills p, which lies inside the file.
func (c *cache) read(p []byte, off int64) (int, error) {
	n := 0
	for n < len(p) {
		at := off + int64(n)
		e := c.extentAt(at, int64(len(p)-n))
		e.once.Do(func() {
			e.err = c.fetch(e.data, e.start)
			if e.err != nil {
				c.forget(e)
			}
		})
		if e.err != nil {
			return n, e.err
		}
		n += copy(p[n:], e.data[at-e.start:])
	}
	return n, nil
}

// extentAt returns the extent that holds off. A new one covers as much of the wanted length as it can.
func (c *cache) extentAt(off, wanted int64) *extent {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clock++
	i := sort.Search(len(c.extents), func(i int) bool { return c.extents[i].end() > off })
	limit := c.size
	if i < len(c.extents) {
		next := c.extents[i]
		if next.start <= off {
			next.lastUsed = c.clock
			return next
		}
		limit = next.start
	}
	e := &extent{start: off, window: minWindow, lastUsed: c.clock}
	// Threads that share a file read almost in order, so a short gap counts as going on, and is fetched too.
	if i > 0 {
		if before := c.extents[i-1]; off-before.end() <= before.window/2 {
			e.start, e.window = before.end(), min(2*before.window, maxWindow)
		}
	}
	e.data = make([]byte, min(max(e.window, off+wanted-e.start), maxWindow, limit-e.start))
	c.extents = slices.Insert(c.extents, i, e)
	for c.held += e.cost(); c.held > cacheSize; {
		c.remove(slices.MinFunc(c.extents, func(a, b *extent) int { return int(a.lastUsed - b.lastUsed) }))
	}
	return e
}

// forget drops an extent that failed, so that a later read tries again.
func (c *cache) forget(e *extent) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.remove(e)
}

func (c *cache) remove(e *extent) {
	if i := slices.Index(c.extents, e); i >= 0 {
		c.extents = slices.Delete(c.extents, i, i+1)
		c.held -= e.cost()
	}
}
