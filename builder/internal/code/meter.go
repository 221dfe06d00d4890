package code

import "sync"

// meter adds up the progress of batches that are coded at the same time.
type meter struct {
	mutex       sync.Mutex
	report      func(done, total int64) // nil if no one is listening
	done, total int64
}

// watcher is told how many of its steps a piece of work has taken.
type watcher = func(taken, steps int)

// watch returns the watcher of a batch of the given size.
func (m *meter) watch(size int64) watcher {
	var counted int64
	return func(taken, steps int) {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		reached := max(counted, size*int64(taken)/int64(steps))
		m.done += reached - counted
		counted = reached
		if m.report != nil {
			m.report(min(m.done, m.total), m.total)
		}
	}
}

// stop keeps a batch that was abandoned from reporting after the build has returned.
func (m *meter) stop() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.report = nil
}
