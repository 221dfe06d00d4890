package browsertest

import (
	"io"
	"math"
	"net"
	"sync"
	"time"
)

// Link is a network of limited speed between a browser and a server on loopback. It counts what it carries to the browser.
type Link struct {
	// URL leads to the server through the link.
	URL      string
	listener net.Listener
	perByte  time.Duration

	mu          sync.Mutex
	changed     *sync.Cond
	sent, limit int64
	free        time.Time // when the link has carried all that it was given
	connections map[net.Conn]bool
}

// NewLink returns a link to a host and port. Its speed is shared by all connections.
func NewLink(server string, megabitsPerSecond float64) (*Link, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	l := &Link{
		URL: "http://" + listener.Addr().String(), listener: listener, perByte: time.Duration(8000 / megabitsPerSecond),
		limit: math.MaxInt64, connections: map[net.Conn]bool{},
	}
	l.changed = sync.NewCond(&l.mu)
	go func() {
		for browser, err := listener.Accept(); err == nil; browser, err = listener.Accept() {
			go l.carry(browser, server)
		}
	}()
	return l, nil
}

// carry serves one connection. Any error only ends it, as on a real network.
func (l *Link) carry(browser net.Conn, address string) {
	defer l.hangUp(browser)
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	defer func() { _ = server.Close() }()
	l.update(func() { l.connections[browser] = true })
	go func() {
		_, _ = io.Copy(server, browser)
		l.hangUp(browser)
		_ = server.Close()
	}()
	packet := make([]byte, 16<<10)
	for {
		n, err := server.Read(packet)
		if err != nil || !l.admit(browser, n) {
			return
		}
		if _, err := browser.Write(packet[:n]); err != nil {
			return
		}
	}
}

// admit waits until it is the turn of so many bytes, and reports whether their connection is still open.
func (l *Link) admit(browser net.Conn, bytes int) bool {
	l.mu.Lock()
	for l.sent >= l.limit && l.connections[browser] {
		l.changed.Wait()
	}
	if !l.connections[browser] {
		l.mu.Unlock()
		return false
	}
	if now := time.Now(); l.free.Before(now) {
		l.free = now
	}
	l.free = l.free.Add(time.Duration(bytes) * l.perByte)
	l.sent += int64(bytes)
	turn := l.free
	l.mu.Unlock()
	time.Sleep(time.Until(turn))
	return true
}

func (l *Link) update(change func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change()
	l.changed.Broadcast()
}

func (l *Link) hangUp(browser net.Conn) {
	l.update(func() { delete(l.connections, browser) })
	_ = browser.Close()
}

// Sent returns how many bytes have gone to the browser, headers included.
func (l *Link) Sent() (sent int64) {
	l.update(func() { sent = l.sent })
	return sent
}

// Allow lets about so many more bytes through, and then stalls the link.
func (l *Link) Allow(bytes int64) { l.update(func() { l.limit = l.sent + bytes }) }

// Drop cuts every connection that is open.
func (l *Link) Drop() {
	l.update(func() {
		for browser := range l.connections {
			_ = browser.Close()
		}
		clear(l.connections)
	})
}

// Close ends the link.
func (l *Link) Close() {
	_ = l.listener.Close()
	l.Drop()
}
